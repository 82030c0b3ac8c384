import path from 'node:path';
import type { Overlays } from '../../plugins/module-swap/overlays';
import { SCRIPT_EXTENSION } from '../../shared/languageOf';
import { SCRIPT_ENDINGS } from '../imports/findFile';
import type { Disk } from './disk';

/** The files that stand for one path, top layer first. Each of them, and its path in the base layer, is a key. */
export type Stacks = Map<string, string[]>;

export function findStacks(overlayFiles: string[], overlays: Overlays, disk: Disk): Stacks {
  const stacks: Stacks = new Map();
  for (const file of overlayFiles) {
    const own = overlays.originalOf(file);
    const original = [own, ...otherNames(own)].find((name) => disk.isFile(name)) ?? own;
    // A file with an original of its own name replaces only that.
    const names = [original, ...otherNames(original).filter((name) => !disk.isFile(name))];
    const byName = names.map((name) => overlays.candidatesOf(name));
    const stack = byName[0]!.flatMap(
      (_, height) =>
        byName.map((layers) => layers[height]).find((layer) => layer && disk.isFile(layer)) ?? [],
    );
    for (const member of stack) stacks.set(member, stack).set(overlays.originalOf(member), stack);
  }
  return stacks;
}

/** Other files that an import of this one could mean, as ModuleSwapPlugin and Sass see it. */
function otherNames(file: string): string[] {
  const { dir, name, ext } = path.parse(file);
  let names: string[] = [];
  if (SCRIPT_EXTENSION.test(file)) {
    const stems = [path.join(dir, name), name === 'index' ? dir : path.join(dir, name, 'index')];
    names = stems.flatMap((stem) => SCRIPT_ENDINGS.map((ending) => stem + ending));
  } else if (/^\.s[ac]ss$/.test(ext)) {
    const stem = name.replace(/^_/, '');
    names = [`_${stem}.scss`, `${stem}.scss`, `_${stem}.sass`, `${stem}.sass`].map((base) =>
      path.join(dir, base),
    );
  }
  return names.filter((other) => other !== file);
}
