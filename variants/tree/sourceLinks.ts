// Links among the sources. Most stay links in the tree. One that an overlay holds gives its content instead, as what it
// leads to may be no part of the variant. So does one that leads out of the project, for a command that needs it.
import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { listFiles } from '../files/listFiles';
import type { View } from '../view';
import { statOf } from './stamps';

export interface SourceLinks {
  /** Of every layer, forbidden ones too. The files of a folder that is read through stand in the place of its link. */
  files: string[];
  /** The links to files whose content goes into the tree. */
  readThrough: Set<string>;
  /** The links that lead nowhere, and cover nothing. They matter only if something imports them. */
  broken: string[];
}

export function sortLinks(listed: string[], view: View, top: string, readsOutside: boolean): SourceLinks {
  const sorted: SourceLinks = { files: [], readThrough: new Set(), broken: [] };
  const add = (file: string, passed: string[]): void => {
    if (!statOf(file, 'lstatSync')?.isSymbolicLink()) return void sorted.files.push(file);
    const { overlays } = view.pipeline;
    const stats = statOf(file);
    if (!stats) {
      const covers = overlays.standsIn(file) && fs.existsSync(overlays.originalOf(file));
      return void sorted[covers || view.layersOf(file).length > 1 ? 'files' : 'broken'].push(file);
    }
    const real = fs.realpathSync(file);
    const isLoop = [file, ...passed].some((inner) => isWithin(real, inner));
    const isWanted = overlays.standsIn(file) || (readsOutside && !isWithin(top, real));
    if (!isWanted || isLoop || view.forbids(real)) return void sorted.files.push(file);
    if (stats.isDirectory()) {
      for (const inner of listFiles(real))
        add(path.join(file, path.relative(real, inner)), [...passed, real]);
    } else {
      sorted.files.push(file);
      sorted.readThrough.add(file);
    }
  };
  for (const file of listed) add(file, []);
  return sorted;
}
