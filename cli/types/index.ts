import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { openTypeChecker } from '../../hosts/typescript';
import { Disk, View } from '../../variants';
import type { Findings } from '../findings';
import { Importers } from '../imports/importers';
import type { Project } from '../project';
import { Progress } from '../terminal';

export type TypeCheck = (findings: Findings, views: View[]) => void;

/** Declarations apply without an import. */
const SOURCE = /(?<!\.d)\.[cm]?[jt]sx?$/;
const UNIMPORTED = '(Nothing in the variant imports this file. To leave it out, add it to forbid.files.)';

/** Finds the tsconfig and TypeScript first, so that their absence is said before any work is done. */
export async function prepareTypeCheck(project: Project, given: string | true): Promise<TypeCheck> {
  const checkTypes = await openTypeChecker(findTsconfig(project, given));
  return (findings, views) => {
    const importers = new Importers(project);
    const progress = new Progress();
    try {
      checkTypes(readingOnce(project.root, views), {
        onProgress: (text, isLong) => progress.show(text, { isLong }),
        onFailure: (view, file, failure) => findings.addError('error', file, failure, view.name),
        onTypeError(view, module, place, message) {
          const isUnimported = SOURCE.test(module) && importers.isUnimported(module, view);
          findings.add('error', place, isUnimported ? `${message} ${UNIMPORTED}` : message, view.name);
        },
      });
    } finally {
      progress.clear();
    }
  };
}

function findTsconfig({ root, configFile }: Project, given: string | true): string {
  const places = given === true ? [root, path.dirname(configFile), '.'] : [given];
  const candidates = places.map((place) =>
    fs.statSync(place, { throwIfNoEntry: false })?.isDirectory() ? path.join(place, 'tsconfig.json') : place,
  );
  const found = candidates.find((file) => fs.existsSync(file));
  if (found) return path.join(fs.realpathSync(path.dirname(found)), path.basename(found));
  const remedy = given === true ? 'Create it, or name another: --types <tsconfig>.' : 'Correct --types.';
  throw new VariantError(`${displayPath(candidates[0]!)} does not exist. ${remedy}`);
}

/** The variants, on a disk that opens each file once for all of them. */
function readingOnce(root: string, views: View[]): View[] {
  const contents = new Map<string, Buffer>();
  const readFileSync = (file: string): Buffer => getOrCreate(contents, file, () => fs.readFileSync(file));
  const disk = new Disk({ ...fs, readFileSync }, root);
  return views.map(({ pipeline }) => new View(pipeline, disk));
}
