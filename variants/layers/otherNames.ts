// The other files that an import of one file could mean, and which can therefore cover it.
import path from 'node:path';
import { SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { SCRIPT_ENDINGS } from './findFile';

/** How an import names files. */
export interface Naming {
  /** The last part of the import, as it was written. */
  written: string;
  extensions: Iterable<string>;
  mainFiles: Iterable<string>;
}

/** `'exact'` is for a tool that opens a path as it stands. Without a naming, an import is taken to have no extension. */
export type Spelling = Naming | 'exact' | undefined;

export function otherNames(file: string, spelling: Spelling): string[] {
  if (spelling === 'exact') return [];
  const names = /\.s[ac]ss$/.test(file)
    ? [...sassNames(file), ...(spelling ? moduleNames(file, spelling) : [])]
    : moduleNames(file, spelling ?? usualNaming(file));
  return names.filter((name) => name !== file);
}

/** Whether a file beside the folder could stand for this one. */
export const mayBeIndex = (file: string, spelling: Spelling): boolean =>
  /^_?index\./.test(path.basename(file)) ||
  (typeof spelling === 'object' && spelling.written === path.basename(path.dirname(file)));

function usualNaming(file: string): Naming {
  const { dir, name } = path.parse(file);
  return {
    written: name === 'index' ? path.basename(dir) : name,
    extensions: SCRIPT_ENDINGS,
    mainFiles: ['index'],
  };
}

function sassNames(file: string): string[] {
  const { dir, name } = path.parse(file);
  const stem = /^_?index$/.test(name) ? dir : path.join(dir, name.replace(/^_/, ''));
  return [stem, path.join(stem, 'index')].flatMap((base) =>
    ['.scss', '.sass'].flatMap((ending) =>
      ['_', ''].map((prefix) => path.join(path.dirname(base), prefix + path.basename(base) + ending)),
    ),
  );
}

function moduleNames(file: string, { written, ...naming }: Naming): string[] {
  const extensions = [...naming.extensions].filter(Boolean);
  const mainFiles = [...naming.mainFiles];
  const folder = path.dirname(file);
  const isNamed = (stem: string): boolean =>
    extensions.some((ending) => path.basename(file) === stem + ending);
  const withEndings = (stem: string, endings = extensions): string[] =>
    endings.map((ending) => stem + ending);
  const asFileOrFolder = (stem: string): string[] =>
    [stem, ...mainFiles.map((main) => path.join(stem, main))].flatMap((name) => withEndings(name));

  if (isNamed(written)) return asFileOrFolder(path.join(folder, written));
  if (written === path.basename(folder) && mainFiles.some(isNamed)) return asFileOrFolder(folder);
  if (!SCRIPT_EXTENSION.test(file)) return [];
  const scripts = extensions.filter((ending) => SCRIPT_EXTENSION.exec(ending)?.index === 0);
  return withEndings(file.replace(SCRIPT_EXTENSION, ''), scripts);
}
