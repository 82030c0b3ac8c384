// For files that Next.js takes straight from the disk.
import path from 'node:path';
import { listPublicFiles } from '../../variants/build/publicFolder';
import type { View } from '../../variants/view';
import { namesBelow } from './output';

/** Also those that the variant swaps for nothing. */
export const namesInAnyLayer = (folder: string, view: View): string[] =>
  [...new Set([...namesBelow(folder), ...listPublicFiles(view, folder).map(({ name }) => name)])].filter(
    (name) => !view.pipeline.overlays.layerOf(path.join(folder, name)),
  );

/** How the variant differs from the disk at a path, as words that follow its name. Undefined if it does not. */
export function changeTo(file: string, view: View): string | undefined {
  const found = view.locate(file, undefined, 'exact');
  if (found === undefined) return undefined;
  if (found === false) return 'swaps it for nothing';
  if (found !== file) return `takes it from ${view.nameOf(found)}`;
  if (view.forbids(file)) return 'forbids it';
  if (!view.pipeline.mayChange(file)) return undefined;
  const isSame = view.disk.read(file).equals(view.observe({ warning: () => {} }, () => bytesOf(file, view)));
  return isSame ? undefined : 'changes its content';
}

/** What the variant makes of a file that was located. */
export const bytesOf = (file: string, view: View): Buffer =>
  Buffer.from(view.run(file, { job: { keepsEncoding: () => true } }).content);
