// For files that Next.js takes straight from the disk, where no loader or plugin is asked.
import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { relativePath } from '../../shared/files/paths';
import { listPublicFiles, loadFile, unlessAbsent, type View } from '../../variants';

export const USE_RUN = 'Or start Next.js with `variant-loaders run`.';

/** The files and links below a folder, with `/`. */
export function namesBelow(folder: string): string[] {
  const entries = unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) =>
      entry.isDirectory()
        ? namesBelow(path.join(folder, entry.name)).map((inner) => `${entry.name}/${inner}`)
        : entry.name,
    )
    .sort();
}

/** Also those that the variant swaps for nothing. */
export const namesInAnyLayer = (folder: string, view: View): string[] =>
  [
    ...new Set([
      ...namesBelow(folder),
      ...listPublicFiles(view, folder).map(({ name }) =>
        relativePath(folder, view.pipeline.overlays.suffixes.plainOf(path.join(folder, name))),
      ),
    ]),
  ].filter((name) => !view.pipeline.overlays.layerOf(path.join(folder, name)));

/** How the variant differs from the disk at a path, as words that follow its name. Undefined if it does not. */
export function changeTo(file: string, view: View): string | undefined {
  const found = view.locate(file, undefined, 'exact');
  if (found === undefined) return undefined;
  if (found === false) return 'swaps it for nothing';
  return found === file ? changeWithin(file, view) : `takes it from ${view.nameOf(found)}`;
}

/** Of this very file, whatever covers it. */
export function changeWithin(file: string, view: View): string | undefined {
  if (view.forbids(file)) return 'forbids it';
  if (view.pipeline.usesFor(file).length === 0) return undefined;
  const { content } = loadFile(view, file, { isCopied: true }).source;
  return view.disk.read(file).equals(Buffer.from(content)) ? undefined : 'changes its content';
}

export const cannotHonour = (view: View, file: string, change: string, reason: string): VariantError =>
  new VariantError(
    `Variant "${view.name}" ${change}, which Next.js cannot honour: ${reason} ${USE_RUN}`,
  ).inFile(view.nameOf(file));

/** An error for each of the files that the variant changes. */
export const refuseChanges = (view: View, files: string[], reason: string): VariantError[] =>
  files.flatMap((file) => {
    const change = changeTo(file, view);
    return change ? cannotHonour(view, file, change, reason) : [];
  });
