// A package of the project may be compiled before the bundler runs. That compiler knew no variant, and dropped the directives.
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { isDependency } from '../view/pipeline';
import type { BuiltModule } from './buildResult';
import { holds, type Leak } from './describeLeak';
import { findFingerprints } from './fingerprints';
import type { Inventory } from './inventory';
import { stringsOf } from './strings';

const OUTPUT_FOLDER = /^.*?[\\/](?:dist|build|lib|out|esm|cjs)(?=[\\/])/;
const REMEDY =
  "Have the bundler take the package's sources, with an alias or in its exports, or build both with `variant-loaders run`.";

export function findPrebuilt(inventory: Inventory): Leak[] {
  const { view } = inventory.sources;
  const { root, disk, pipeline } = view;
  const byFolder = new Map<string, BuiltModule[]>();
  for (const [file, [module]] of inventory.modules) {
    const folder = isWithin(root, file) && OUTPUT_FOLDER.exec(file.slice(root.length))?.[0];
    if (folder && module!.isShipped && !isDependency(file, root) && !pipeline.isExcluded(file))
      getOrCreate(byFolder, root + folder, () => []).push(module!);
  }

  return [...byFolder].flatMap(([folder, modules]) => {
    const home = path.dirname(folder);
    if (!disk.isFile(path.join(home, 'package.json'))) return [];
    const listed = inventory.listProject(inventory.inputs);
    // Sources are often in a `lib` too, but git does not ignore those.
    if (path.basename(folder) !== 'dist' && listed.some((file) => isWithin(folder, file))) return [];
    const isSource = (file: string): boolean => isWithin(home, file) && !isWithin(folder, file);
    // The compiler has added words of its own, so only phrases count.
    const phrases = inventory
      .unused()
      .filter((file) => isSource(file) && inventory.sources.isWorthReading(file))
      .flatMap((file) => inventory.excludedIn(file))
      .flatMap((excluded) =>
        stringsOf(excluded.text, excluded.file).flatMap(({ fingerprint, isPhrase }) =>
          isPhrase ? { excluded, fingerprint } : [],
        ),
      );
    const wanted = phrases.map(({ fingerprint }) => fingerprint);
    const held = findFingerprints(
      wanted,
      wanted.length > 0 ? modules.map((module) => module.content() ?? '') : [],
    );
    if (held.size === 0) return [];
    const kept = findFingerprints(
      held,
      listed.filter(isSource).map((file) => inventory.keptAt(file)),
    );
    return phrases
      .filter(({ fingerprint }) => held.has(fingerprint) && !kept.has(fingerprint))
      .map((phrase) => ({
        ...phrase,
        evidence: `${view.nameOf(folder)}, an earlier build of its package, ${holds(phrase.fingerprint)}.`,
        remedy: REMEDY,
      }));
  });
}
