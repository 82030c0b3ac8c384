import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { watchpack } from '../../shared/libraries';
import { isIgnoredPath, isSourceName } from '../files/listFiles';
import { statOf } from './stamps';
import type { WorkingTree } from './workingTree';

/** A save often comes as several events. */
const GATHER_MS = 10;
const OUT_OF_WATCHES = new Set<unknown>(['ENOSPC', 'EMFILE', 'ENFILE', 'ENOMEM']);

/**
 * Tells of the sources that were edited, added or deleted since `startTime`. Gives a function that stops it.
 * `onError` is for a folder that cannot be watched.
 */
export function watchSources(
  tree: WorkingTree,
  startTime: number,
  onChange: (changed: Set<string>) => void,
  onError: (error: unknown) => void,
): () => void {
  let changed = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let watcher: InstanceType<ReturnType<typeof watchpack>>;

  const rootsOf = ({ sources: { scope, view } }: WorkingTree): string[] => [
    scope.top,
    ...view.pipeline.overlays.layers.map(({ to }) => to),
  ];
  const isIgnored = (file: string): boolean => {
    const { kept, earlierBuilds } = tree.sources;
    if (tree.known.has(file)) return false;
    if (!isSourceName(path.basename(file))) return true;
    if (kept.mayHold(file)) return false;
    // An overlay applies even if git ignores its folder.
    const root = rootsOf(tree).findLast((folder) => isWithin(folder, file));
    const name = statOf(file)?.isDirectory() ? `${file}/` : file;
    return !root || earlierBuilds.includes(file) || (root !== file && isIgnoredPath(root, [name]));
  };
  const notice = (file: string): void => {
    changed.add(file);
    timer ??= setTimeout(flush, GATHER_MS);
  };

  function flush(): void {
    // An editor's temporary file has come and gone.
    const files = new Set([...changed].filter((file) => tree.known.has(file) || statOf(file, 'lstatSync')));
    [changed, timer] = [new Set(), undefined];
    if (files.size === 0) return;
    const [{ project }, time] = [tree.sources, Date.now()];
    onChange(files);
    const hasOtherRules =
      project.config !== tree.sources.project.config ||
      [...files].some((file) => file.endsWith('.gitignore'));
    if (!hasOtherRules) return;
    watcher.close();
    start(time);
  }

  function start(time: number): void {
    // A new function, as watchpack remembers what each one has answered.
    watcher = new (watchpack())({ followSymlinks: true, ignored: (file: string) => isIgnored(file) });
    watcher.on('change', notice).on('remove', notice);
    // A path that changes while it is looked at gives an error, and then an event.
    watcher.on(
      'error',
      (error) => OUT_OF_WATCHES.has((error as NodeJS.ErrnoException).code) && onError(error),
    );
    // A file that was deleted before the first scan gives no event.
    watcher.once('ready', () => {
      for (const file of tree.sources.files) if (!statOf(file, 'lstatSync')) notice(file);
    });
    const roots = rootsOf(tree).filter((root, index, all) => index === 0 || !isWithin(all[0]!, root));
    const files = [...tree.known].filter(
      (file) => !roots.some((root) => isWithin(root, file)) && statOf(file)?.isFile(),
    );
    watcher.watch({ directories: roots, files, startTime: time });
  }

  start(startTime);
  return () => {
    clearTimeout(timer);
    watcher.close();
  };
}
