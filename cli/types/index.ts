import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { fingerprintOf } from '../../shared/files/fingerprint';
import { displayPath, toSlashes } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { Disk } from '../../variants/files/disk';
import { placeInSource } from '../../hosts/typescript/compiler/readings';
import { Sources } from '../../hosts/typescript/compiler/sources';
import { View } from '../../variants/view';
import type { Findings } from '../findings';
import type { Project } from '../project';
import { Progress } from '../terminal';
import type { Engine, Outcome } from '../../hosts/typescript/check/engine';
import { loadEngine } from '../../hosts/typescript/check/loadEngine';

export type TypeCheck = (findings: Findings) => void;

/** Finds the tsconfig and TypeScript first, so that their absence is said before any work is done. */
export async function prepareTypeCheck(project: Project, given: string | true): Promise<TypeCheck> {
  const tsconfig = findTsconfig(project, given);
  const engine = await loadEngine(tsconfig);
  const views = readingOnce(project);
  return (findings) => {
    const progress = new Progress();
    const tsconfigs = new Set([toSlashes(tsconfig)]);
    try {
      for (const next of tsconfigs) {
        // TypeScript reports a reference that leads nowhere, at the place that makes it.
        for (const reference of checkProject(next, engine, views, findings, progress))
          if (fs.existsSync(reference)) tsconfigs.add(reference);
      }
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
function readingOnce({ root, views }: Project): View[] {
  const contents = new Map<string, Buffer>();
  const readFileSync = (file: string): Buffer => getOrCreate(contents, file, () => fs.readFileSync(file));
  const disk = new Disk({ ...fs, readFileSync }, root);
  return views.map(({ pipeline }) => new View(pipeline, disk));
}

/** Gives the projects that this one refers to. */
function checkProject(
  tsconfig: string,
  engine: Engine,
  views: View[],
  findings: Findings,
  progress: Progress,
): string[] {
  const check = engine(tsconfig);
  const pipelines = views.map(({ pipeline }) => pipeline);
  const done: (Outcome & { sources: Sources })[] = [];
  for (const [index, view] of views.entries()) {
    const sources = new Sources(view, pipelines);
    const stage = `Checking types of ${view.name} (${index + 1} of ${views.length}) in ${displayPath(tsconfig)}`;
    progress.show(stage, { isLong: true });
    const twin = done.find((earlier) => isTwin(earlier.sources, sources));
    const outcome = twin ?? check(sources, (file, all) => progress.show(`${stage}: ${file} of ${all} files`));
    if (!twin) done.push({ ...outcome, sources });

    for (const { failure, origin } of sources.readings.values())
      if (failure) findings.addError('error', origin, failure, view.name);
    for (const { file = tsconfig, code, message, ...position } of outcome.faults) {
      if ((twin?.sources ?? sources).isAboutStandIn(code, message)) continue;
      const place = { ...position, file: path.resolve(file) };
      const written = sources.read(file)?.isChanged ? placeInSource(view, place) : place;
      findings.add('error', written, `TS${code}: ${message}`, view.name);
    }
  }
  return done.flatMap(({ references }) => references);
}

/** Whether TypeScript would be given the same files with the same text. */
function isTwin(checked: Sources, other: Sources): boolean {
  const layoutOf = ({ view: { variant } }: Sources): string =>
    fingerprintOf([variant.overlays, variant.swaps, variant.files, variant.forbid?.files]);
  // Two functions may look alike and answer otherwise.
  const hasFunction = other.view.variant.swaps?.some(({ to }) => typeof to === 'function');
  return (
    !hasFunction &&
    layoutOf(checked) === layoutOf(other) &&
    [...checked.readings].every(([file, { text, failure }]) => {
      const reading = other.read(file);
      return reading?.text === text && !failure && !reading.failure;
    })
  );
}
