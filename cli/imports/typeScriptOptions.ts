import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { json5 } from '../../shared/libraries';
import { getOrCreate, isRecord, toList } from '../../shared/objects';

/** What a tsconfig says about which imports outlive compilation. */
export interface ImportOptions {
  /** Only `import type` is removed. */
  keepsImports: boolean;
  /** The types of decorated members become values. */
  emitsMetadata: boolean;
}

interface TsConfig {
  extends?: string | string[];
  references?: { path: string }[];
  compilerOptions?: Record<string, unknown>;
}

const byFolder = new Map<string, ImportOptions>();

/** From the nearest tsconfig.json, and the projects that it refers to. */
export function importOptionsIn(folder: string): ImportOptions {
  return getOrCreate(byFolder, folder, () => {
    const file = path.join(folder, 'tsconfig.json');
    if (!fs.existsSync(file) && path.dirname(folder) !== folder) return importOptionsIn(path.dirname(folder));
    const referenced = toList(read(file).references).flatMap((one) => locate(one?.path, file) ?? []);
    const all = [file, ...referenced].map((config) => compilerOptionsOf(config, []));
    return {
      keepsImports: all.some(
        (options) =>
          options.verbatimModuleSyntax === true ||
          options.preserveValueImports === true ||
          /^(?:preserve|error)$/i.test(String(options.importsNotUsedAsValues)),
      ),
      emitsMetadata: all.some((options) => options.emitDecoratorMetadata === true),
    };
  });
}

function compilerOptionsOf(file: string, heirs: string[]): Record<string, unknown> {
  if (heirs.includes(file)) return {};
  const config = read(file);
  const inherited = toList(config.extends)
    .flatMap((name) => locate(name, file) ?? [])
    .map((parent) => compilerOptionsOf(parent, [...heirs, file]));
  return Object.assign({}, ...inherited, config.compilerOptions) as Record<string, unknown>;
}

function locate(name: string | undefined, from: string): string | undefined {
  for (const request of [`${name}/tsconfig.json`, `${name}.json`, `${name}`]) {
    try {
      return createRequire(from).resolve(request);
    } catch {
      // The next spelling may exist.
    }
  }
  return undefined;
}

/** A broken tsconfig is TypeScript's to report. */
function read(file: string): TsConfig {
  try {
    const config = json5().parse<unknown>(fs.readFileSync(file, 'utf8'));
    return isRecord(config) ? config : {};
  } catch {
    return {};
  }
}
