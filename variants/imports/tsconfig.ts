// What the nearest tsconfig.json or jsconfig.json says about imports.
import fs from 'node:fs';
import path from 'node:path';
import type { TsConfigJson, TsConfigResult } from 'get-tsconfig';
import { isWithin } from '../../shared/files/paths';
import { getTsconfig, json5, lazy } from '../../shared/libraries';
import { getOrCreate, isRecord, toList } from '../../shared/objects';

export interface ImportOptions {
  /** Of the config itself and what it extends, without those that it refers to. */
  compilerOptions: TsConfigJson['compilerOptions'];
  /** Only `import type` is removed. */
  keepsImports: boolean;
  /** The types of decorated members become values. */
  emitsMetadata: boolean;
  /** An import of `a.ts` must be written `a.js`. */
  wantsExtensions: boolean;
  /** Where the compiler writes, as absolute paths. */
  outDirs: string[];
  /** Changes when the aliases do, also in a config that this one extends. */
  key: string;
  /** The options of the first config whose `include` and `files` take in the file. */
  optionsIncluding(file: string): TsConfigJson['compilerOptions'];
  /** The absolute paths that `paths` and `baseUrl` give for a request. */
  placesOf(request: string): string[];
}

export const TSCONFIG_NAMES = ['tsconfig.json', 'jsconfig.json'];

/** Gives the options for the files of a folder, and reads each config once. */
export function createTsconfigReader(): (folder: string) => ImportOptions {
  const byFolder = new Map<string, ImportOptions>();
  const optionsIn = (folder: string): ImportOptions =>
    getOrCreate(byFolder, folder, () => {
      const file = TSCONFIG_NAMES.map((name) => path.join(folder, name)).find((one) => fs.existsSync(one));
      if (file) return optionsOf(withReferences(file), folder);
      return path.dirname(folder) === folder ? optionsOf([], folder) : optionsIn(path.dirname(folder));
    });
  return optionsIn;
}

/** For a tool that is told which config to use. */
export const readImportOptions = (file: string): ImportOptions => optionsOf([read(file)], path.dirname(file));

/** Templates such as Vite's keep their options in the projects that tsconfig.json refers to. */
function withReferences(file: string): TsConfigResult[] {
  const own = read(file);
  const referenced = toList(own.config.references).map((reference) => {
    const target = path.resolve(path.dirname(file), String(reference?.path));
    return read(target.endsWith('.json') ? target : path.join(target, 'tsconfig.json'));
  });
  return [own, ...referenced];
}

function optionsOf(configs: TsConfigResult[], folder: string): ImportOptions {
  const all = configs.map(({ config }) => config.compilerOptions ?? {});
  // Another package's aliases mean nothing here.
  const beside = configs.filter((config) => isWithin(path.dirname(path.resolve(config.path)), folder));
  const matchers = beside.flatMap(
    (config) => unlessBroken(() => getTsconfig().createPathsMatcher(config)) ?? [],
  );
  const includers = lazy(() =>
    configs.flatMap((config) => unlessBroken(() => getTsconfig().createFilesMatcher(config)) ?? []),
  );
  const first = beside.map(({ config }) => config.compilerOptions).find((options) => options?.module);
  return {
    compilerOptions: configs[0]?.config.compilerOptions,
    keepsImports: all.some(
      (options) =>
        options.verbatimModuleSyntax === true ||
        options.preserveValueImports === true ||
        /^(?:preserve|error)$/i.test(String(options.importsNotUsedAsValues)),
    ),
    emitsMetadata: all.some((options) => options.emitDecoratorMetadata === true),
    wantsExtensions: /^node(?:\d+|next)$/i.test(String(first?.module)),
    outDirs: beside.flatMap(({ config, path: file }) => {
      const outDir = config.compilerOptions?.outDir;
      return typeof outDir === 'string' ? path.resolve(path.dirname(file), outDir) : [];
    }),
    key: JSON.stringify(all.map(({ paths, baseUrl }) => [paths, baseUrl])),
    optionsIncluding: (file) => includers().find((includes) => includes(file))?.(file)?.compilerOptions,
    placesOf: (request) => matchers.flatMap((match) => match(request)).map((place) => path.resolve(place)),
  };
}

/** What a config extends may be generated later, and then its own options still hold. */
function read(file: string): TsConfigResult {
  const config =
    unlessBroken(() => getTsconfig().parseTsconfig(file)) ??
    unlessBroken(() => json5().parse<TsConfigJson>(fs.readFileSync(file, 'utf8')));
  return { path: file, config: isRecord(config) ? config : {} };
}

/** A broken tsconfig is TypeScript's to report. */
function unlessBroken<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
