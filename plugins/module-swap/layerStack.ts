import path from 'node:path';
import { SCRIPT_EXTENSION } from '../../shared/languageOf';
import { stemOf, type Disk } from './disk';
import type { Session } from './session';

export interface Naming {
  extensions: Iterable<string>;
  mainFiles: Iterable<string>;
}

/** The files that stand for `file`, at most one a layer, top first. `request` is how the import spelled it. */
export async function layerStack(
  { overlays, disk }: Session,
  file: string,
  request: string,
  naming: Naming,
): Promise<string[]> {
  const own = overlays.candidatesOf(file);
  if (own.length === 1) return [file];
  const original = own.at(-1)!;
  if (file === original && !(await mayBeCovered(disk, own, request))) return [file];
  const hasOriginal = (await disk.kindOf(original)) === 'file';
  const names = [own];
  for (const other of otherNames(original, path.basename(request), naming)) {
    // Beside both a.js and a.json, an overlay's a.json stands for a.json alone.
    if (hasOriginal && (await disk.kindOf(other)) === 'file') continue;
    const candidates = overlays.candidatesOf(other);
    if (candidates.length === own.length) names.push(candidates);
  }

  const stack: string[] = [];
  for (const height of own.keys()) {
    for (const candidates of names) {
      const candidate = candidates[height]!;
      if (candidate !== file && (await disk.kindOf(candidate)) !== 'file') continue;
      stack.push(candidate);
      break;
    }
  }
  return stack.length > 0 ? stack : [file];
}

/** Most files have nothing above them, which one look at each overlay's folder shows. */
async function mayBeCovered(disk: Disk, candidates: string[], request: string): Promise<boolean> {
  const stem = stemOf(path.basename(candidates[0]!));
  // A folder's index, which a file beside the folder can replace.
  if (path.basename(request) === path.basename(path.dirname(candidates.at(-1)!))) return true;
  for (const candidate of candidates.slice(0, -1)) {
    if ((await disk.stemsIn(path.dirname(candidate))).has(stem)) return true;
  }
  return false;
}

/** Other files that the same import could mean. */
function otherNames(file: string, written: string, naming: Naming): string[] {
  const extensions = [...naming.extensions].filter(Boolean);
  const mainFiles = [...naming.mainFiles];
  const folder = path.dirname(file);
  const isNamed = (stem: string): boolean =>
    extensions.some((ending) => path.basename(file) === stem + ending);
  const withEndings = (stem: string, endings = extensions): string[] =>
    endings.map((ending) => stem + ending);
  const asFileOrFolder = (stem: string): string[] =>
    [stem, ...mainFiles.map((main) => path.join(stem, main))].flatMap((name) => withEndings(name));

  let names: string[] = [];
  if (isNamed(written)) names = asFileOrFolder(path.join(folder, written));
  else if (written === path.basename(folder) && mainFiles.some(isNamed)) names = asFileOrFolder(folder);
  else if (SCRIPT_EXTENSION.test(file)) {
    const scripts = extensions.filter((ending) => SCRIPT_EXTENSION.exec(ending)?.index === 0);
    names = withEndings(file.replace(SCRIPT_EXTENSION, ''), scripts);
  }
  return names.filter((name) => name !== file);
}
