import type { Pattern } from '../../shared/files/globs';
import * as is from '../../shared/options/schemaBuilder';

/** A path from the context, else a package; `false` is an empty module. */
export type SwapTarget = string | false;

export interface RequestDetails {
  /** The import as written, without loaders or query. */
  request: string;
  /** The absolute path of the importing file. Empty for an entry and for a file of a `require.context`. */
  issuer: string;
}

export interface FileDetails extends RequestDetails {
  /** The absolute path of the file that matched. */
  file: string;
}

/** Returns nothing to leave the import alone. */
export type SwapFunction<Details> = (details: Details) => SwapTarget | null | undefined | void;

export interface FileSwap {
  /** A glob from the context, or a RegExp on the absolute path with `/`. */
  file: Pattern;
  to: SwapTarget | SwapFunction<FileDetails>;
}

export interface RequestSwap {
  /** The whole import as written, or a RegExp on it. */
  request: string | RegExp;
  to: SwapTarget | SwapFunction<RequestDetails>;
}

export type Swap = (FileSwap & { request?: undefined }) | (RequestSwap & { file?: undefined });

export interface Overlay {
  /** The folder of the originals. */
  from: string;
  /** The folder whose files replace those at the same relative path. */
  to: string;
}

export interface Limit {
  /** A path from the context, else a folder of a package. */
  directory: string;
  /** Globs, from `directory`, of the files that expression imports may reach. */
  keep: string[];
}

export interface ModuleSwapOptions {
  /** Later entries win. */
  swaps?: Swap[];
  /** Later entries win. */
  overlays?: Overlay[];
  limits?: Limit[];
}

const pattern = is.either(is.nonEmptyString, is.regExp);

const target = <Details>(): is.Properties<{ to: SwapTarget | SwapFunction<Details> }>['to'] => [
  is.either(is.nonEmptyString, is.choice(false), is.callback<SwapFunction<Details>>()),
  'A path from the context, a package, false for an empty module, or a function that gives one.',
];

const swap = is.either(
  is.object<FileSwap>(
    { file: [pattern, 'A glob or RegExp on the resolved file.'], to: target<FileDetails>() },
    { file: true, to: true },
  ),
  is.object<RequestSwap>(
    { request: [pattern, 'A string or RegExp on the import as written.'], to: target<RequestDetails>() },
    { request: true, to: true },
  ),
) as is.Schema<Swap>;

const overlay = is.object<Overlay>(
  {
    from: [is.nonEmptyString, 'The folder of the originals.'],
    to: [is.nonEmptyString, 'The folder whose files replace those at the same relative path.'],
  },
  { from: true, to: true },
);

const limit = is.object<Limit>(
  {
    directory: [is.nonEmptyString, 'A path from the context, else a folder of a package.'],
    keep: [is.list(is.nonEmptyString), 'Globs, from the directory, of the files to keep.'],
  },
  { directory: true, keep: true },
);

export const swapProperties: is.Properties<ModuleSwapOptions> = {
  swaps: [is.list(swap), 'Modules to replace: each has `to`, and either `file` or `request`.'],
  overlays: [is.list(overlay), 'Folders whose files replace those of another folder. Later entries win.'],
  limits: [is.list(limit), 'The files of a folder that expression imports and require.context may reach.'],
};

export const schema = is.optionsSchema(
  'ModuleSwapPlugin',
  'layers',
  is.object<ModuleSwapOptions>(swapProperties),
);
