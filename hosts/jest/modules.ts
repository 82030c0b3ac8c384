// The modules that a Jest config names, and those that are written for it.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { jiti } from '../../shared/libraries';
import { isRecord } from '../../shared/objects';
import { isPathRequest, writeGenerated } from '../../variants';
import type { Config } from './types';

const PRESET_ENDINGS = ['', '.json', '.js', '.cjs', '.mjs'];

export const withRootDir = (name: string, rootDir: string): string =>
  name.replace(/^<rootDir>.*/s, (tagged) => path.join(rootDir, tagged.slice('<rootDir>'.length)));

function tryResolve(request: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(request);
  } catch {
    return undefined;
  }
}

/** `key` is the option that names it. */
export function findModule(name: string, rootDir: string, key: string): string {
  const found = tryResolve(withRootDir(name, rootDir), path.join(rootDir, 'index.js'));
  if (found) return found;
  throw new VariantError(
    `Jest's ${key} names ${name}, which was not found from ${rootDir}. Install it, or correct the name.`,
  );
}

/** A package that Jest's own config depends on. Under pnpm, the project cannot see these. */
export function findInJest(name: string, rootDir: string): string {
  const starts = [process.argv[1] ?? '', rootDir].filter(fs.existsSync).map((file) => fs.realpathSync(file));
  for (const start of starts) {
    const from = start === rootDir ? path.join(start, 'index.js') : start;
    const owner = ['jest', 'jest-cli', 'jest-config'].reduce(
      (file, next) => tryResolve(next, file) ?? file,
      from,
    );
    const found = tryResolve(name, owner);
    if (found) return found;
  }
  throw new VariantError(`${name}, a part of Jest, was not found from ${rootDir}. Install jest there.`);
}

/** What a module exports by default, whether it is CommonJS or an ES module. */
export function load<Exported>(file: string): Exported {
  let exported: unknown;
  try {
    exported = createRequire(file)(file);
  } catch (error) {
    if (!isEsModuleError(error)) throw error;
    exported = jiti().createJiti(file, { interopDefault: false })(file);
  }
  return defaultOf(exported);
}

export const isEsModuleError = (error: unknown): boolean =>
  /^ERR_REQUIRE_(?:ESM|ASYNC_MODULE)$/.test(String((error as NodeJS.ErrnoException).code));

export const defaultOf = <Exported>(exported: unknown): Exported =>
  ((isRecord(exported) && exported.default) || exported) as Exported;

/** Empty if there is none. Jest reports one that is missing. */
export function loadPreset(preset: Config['preset'], rootDir: string): Config {
  if (!preset) return {};
  const name = withRootDir(preset, rootDir);
  const stems = [...(isPathRequest(name) ? [name] : []), `${name}/jest-preset`];
  const [file] = stems
    .flatMap((stem) => PRESET_ENDINGS.map((ending) => stem + ending))
    .flatMap((request) => tryResolve(request, path.join(rootDir, 'index.js')) ?? []);
  return file ? load(file) : {};
}

/** Jest takes no options for most modules, so one is written that calls ours with them. */
export function writeCall(root: string, own: string, ...args: unknown[]): string {
  const file = JSON.stringify(path.join(__dirname, own));
  return writeGenerated(
    root,
    '.cjs',
    `module.exports = require(${file}).create(...${JSON.stringify(args)});\n`,
  );
}
