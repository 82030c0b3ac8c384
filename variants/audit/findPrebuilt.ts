// A package of the project may be compiled before the bundler runs. That compiler knew no variant, and dropped the directives.
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { isDependency } from '../view/pipeline';
import type { BuiltModule } from './buildResult';
import type { Inventory } from './inventory';
import { unitOfModule, type Leak } from './units';
import { textOf } from './unwrap';
import { strongMarksIn, weigh } from './weigh';
import { MarkFinder, type Mark } from './words';

export const EARLIER_BUILD = 'an earlier build of its package';

const OUTPUT_FOLDER = /^.*?[\\/](?:dist|build|lib|out|esm|cjs)(?=[\\/])/;

/** `unused` are the project's files that the build does not use. `projectFiles` are all that git does not ignore. */
export function findPrebuilt(inventory: Inventory, unused: string[], projectFiles: string[]): Leak[] {
  const { sources } = inventory;
  const { root, disk, pipeline } = sources.view;
  const byFolder = new Map<string, [string, BuiltModule][]>();
  for (const [file, [module]] of inventory.modules) {
    const folder = isWithin(root, file) && OUTPUT_FOLDER.exec(file.slice(root.length))?.[0];
    if (folder && module!.isShipped && !isDependency(file, root) && !pipeline.isExcluded(file))
      getOrCreate(byFolder, root + folder, () => []).push([file, module!]);
  }

  return [...byFolder].flatMap(([folder, modules]) => {
    const home = path.dirname(folder);
    // Sources are often in a `lib` too, but git does not ignore those.
    const isOutput = path.basename(folder) === 'dist' || !projectFiles.some((file) => isWithin(folder, file));
    if (!isOutput || !disk.isFile(path.join(home, 'package.json'))) return [];
    const isSource = (file: string): boolean => isWithin(home, file) && !isWithin(folder, file);
    const pieces = unused.filter(isSource).flatMap((file) => inventory.piecesOf(file));
    if (pieces.length === 0) return [];

    const finder = new MarkFinder(pieces.flatMap(strongMarksIn));
    let live: Set<Mark> | undefined;
    const isNew = (mark: Mark): boolean => {
      live ??= finder.find(
        projectFiles
          .filter((file) => isSource(file) && inventory.isLiveText(file))
          .map((file) => textOf(sources.liveContentOf(file))),
      );
      return !live.has(mark);
    };
    return modules.flatMap(([file, module]) => {
      const unit = { ...unitOfModule(module, file, sources), tool: EARLIER_BUILD };
      const held = finder.find(unit.open().texts);
      const holds = (mark: Mark): boolean => held.has(mark);
      return (held.size > 0 ? pieces : []).flatMap((piece) => {
        const weight = weigh({ piece, access: 'unknown', isScript: true, holds, isNew, isUnique: isNew });
        return weight ? { unit, piece, ...weight } : [];
      });
    });
  });
}
