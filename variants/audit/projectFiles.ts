import path from 'node:path';
import { isWithin, relativePath } from '../../shared/files/paths';
import { listFiles } from '../files/listFiles';

const GENERATED =
  /^(?:\.|(?:dist|build|out|output|coverage|target|tmp|temp|cache|storybook-static)(?![a-z]))/i;

/**
 * The files that a tool could have read without saying so. Builds of other variants are no sources: the text that they
 * hold would pass for live text.
 */
export function listProjectFiles(root: string, inputs: Iterable<string>, outputFolder?: string): string[] {
  const topOf = (file: string): string => relativePath(root, file).split('/', 1)[0]!;
  const used = new Set([...inputs].map(topOf));
  const output = outputFolder === undefined || isWithin(outputFolder, root) ? undefined : outputFolder;
  const isGenerated = (folder: string): boolean =>
    folder === output ||
    (path.dirname(folder) === root &&
      !used.has(path.basename(folder)) &&
      (GENERATED.test(path.basename(folder)) || (output !== undefined && isWithin(folder, output))));
  return listFiles(root, isGenerated);
}
