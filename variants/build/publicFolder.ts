import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { requireNoInput } from '../../shared/write';
import { canonicalPath } from '../layers/folders';
import type { View } from '../view';
import { throwAll } from './diagnostics';

export interface PublicFile {
  /** From the public folder, with `/`. */
  name: string;
  /** The file that stands for it, after overlays and swaps. */
  file: string;
  /** As the variant has it. */
  content(): Buffer;
}

/**
 * The files of a folder that a host copies as it is, from all layers. One that is swapped for nothing is left out.
 * Give it a snapshot of the view.
 */
export function listPublicFiles(view: View, folder: string): PublicFile[] {
  const top = view.absolute(folder);
  const { overlays, disk } = view.layers;
  const namesIn = (inner: string): string[] =>
    overlays
      .candidatesOf(inner)
      .flatMap((layer) => {
        // All of the folder ships, so nothing in it may be passed over.
        disk.requireOpen(layer);
        return view.layers.bySuffix(layer).flatMap((entries) => entries.map(([name]) => name));
      })
      // An overlay's folder may lie inside the one that it covers.
      .filter((name) => !overlays.layers.some(({ to }) => to === path.join(inner, name)));
  const walk = (names: string[]): PublicFile[] =>
    [...new Set(namesIn(path.join(top, ...names)))].sort().flatMap((name) => {
      const found = findPublicFile(view, top, [...names, name].join('/'));
      return found === undefined ? walk([...names, name]) : found || [];
    });
  return walk([]);
}

/** One file, by its name in a URL. `false` if it is swapped for nothing, and undefined if no layer has it. */
export function findPublicFile(view: View, folder: string, name: string): PublicFile | false | undefined {
  // A URL names a file exactly: an overlay's sw.ts does not stand for sw.js.
  const file = view.locate(path.join(folder, name), undefined, 'exact');
  if (typeof file !== 'string') return file;
  const content = (): Buffer => Buffer.from(view.run(file, { job: { keepsEncoding: () => true } }).content);
  return { name, file, content };
}

/**
 * The files to copy from a public folder to an output folder. Throws if one would replace a source.
 * Where the two folders are one, nothing needs copying unless the variant changes it.
 */
export function listFilesToCopy(view: View, folder: string, outputFolder: string): PublicFile[] {
  const [top, out] = [canonicalPath(view.absolute(folder)), canonicalPath(outputFolder)];
  const all = listPublicFiles(view, folder);
  const sourceOf = ({ name }: PublicFile): string => view.absolute(path.join(folder, name));
  const isChanged = (one: PublicFile): boolean =>
    one.file !== sourceOf(one) ||
    (view.pipeline.mayChange(one.file) &&
      !view.observe({ warning: () => {} }, () => one.content()).equals(view.disk.read(one.file)));
  // What lies in an output folder within the public one is an earlier build.
  const files = all.filter((one) =>
    top === out ? isChanged(one) : !isWithin(top, out) || !isWithin(out, path.join(top, one.name)),
  );
  if (top === out && files[0])
    throw new VariantError(
      `Variant "${view.name}" changes this public file, but the output folder is the public folder. Choose another output folder.`,
    ).inFile(view.nameOf(files[0].file));
  const forbidden = files.filter(({ file }) => view.forbids(file));
  throwAll(
    forbidden.map((one) =>
      new VariantError(
        `is in the public folder, which is deployed, but variant "${view.name}" forbids it. ` +
          `Leave it out with the swap { file: '${view.nameOf(sourceOf(one))}', to: false }, which may be a glob.`,
      ).inFile(view.nameOf(one.file)),
    ),
  );
  requireNoInput(
    files.map(({ name }) => path.join(out, name)),
    files.flatMap((one) => [sourceOf(one), one.file, ...view.partsOf(one.file)]),
  );
  return files;
}
