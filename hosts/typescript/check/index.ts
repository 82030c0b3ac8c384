// Type-checks each variant of a project, and of the projects that it refers to.
import fs from 'node:fs';
import path from 'node:path';
import type { VariantError } from '../../../shared/errors';
import { fingerprintOf } from '../../../shared/files/fingerprint';
import { displayPath, toSlashes } from '../../../shared/files/paths';
import type { View } from '../../../variants';
import { TsFileSystem } from '../compiler/fileSystem';
import { placeInSource, type SourcePlace } from '../compiler/variantText';
import type { CheckResult, ProjectChecker } from './checker';
import { loadChecker } from './loadChecker';

export interface Listener {
  /** `isLong` is for a step that will give no further sign of life. */
  onProgress(text: string, isLong: boolean): void;
  /** `module` is the file as the variant imports it, and `place` is where its text was written. */
  onTypeError(view: View, module: string, place: SourcePlace, message: string): void;
  /** The variant's text of a file could not be made. */
  onFailure(view: View, file: string, failure: VariantError): void;
}

/** Give it snapshots. */
export type TypeChecker = (views: View[], listener: Listener) => void;

/** Throws if the project has no TypeScript that can be used. */
export async function openTypeChecker(tsconfig: string): Promise<TypeChecker> {
  const createChecker = await loadChecker(tsconfig);
  return (views, listener) => {
    const tsconfigs = new Set([toSlashes(tsconfig)]);
    for (const next of tsconfigs) {
      // TypeScript reports a reference that leads nowhere, at the place that makes it.
      for (const reference of checkProject(next, createChecker(next), views, listener))
        if (fs.existsSync(reference)) tsconfigs.add(reference);
    }
  };
}

/** Gives the projects that this one refers to. */
function checkProject(tsconfig: string, check: ProjectChecker, views: View[], listener: Listener): string[] {
  const pipelines = views.map(({ pipeline }) => pipeline);
  const done: (CheckResult & { fileSystem: TsFileSystem })[] = [];
  for (const [index, view] of views.entries()) {
    const fileSystem = new TsFileSystem(view, pipelines);
    const stage = `Checking types of ${view.name} (${index + 1} of ${views.length}) in ${displayPath(tsconfig)}`;
    listener.onProgress(stage, true);
    const twin = done.find((earlier) => hasSameFiles(earlier.fileSystem, fileSystem));
    const result =
      twin ??
      check(fileSystem, (file, all) => listener.onProgress(`${stage}: ${file} of ${all} files`, false));
    if (!twin) done.push({ ...result, fileSystem });

    for (const { failure, origin } of fileSystem.texts.values())
      if (failure) listener.onFailure(view, origin, failure);
    for (const { file = tsconfig, code, message, ...position } of result.problems) {
      if ((twin?.fileSystem ?? fileSystem).isAboutStandIn(code, message)) continue;
      const place = { ...position, file: path.resolve(file) };
      const written = fileSystem.read(file)?.isChanged ? placeInSource(view, place) : place;
      listener.onTypeError(view, place.file, written, `TS${code}: ${message}`);
    }
  }
  return done.flatMap(({ references }) => references);
}

/** Whether TypeScript would be given the same files with the same text. */
function hasSameFiles(checked: TsFileSystem, other: TsFileSystem): boolean {
  // Two functions may look alike and answer otherwise.
  const hasFunction = other.view.variant.swaps?.some(({ to }) => typeof to === 'function');
  const rulesOf = ({ layout, view: { variant } }: TsFileSystem): string =>
    fingerprintOf([layout, variant.swaps, variant.files, variant.forbid?.files]);
  return (
    !hasFunction &&
    rulesOf(checked) === rulesOf(other) &&
    [...checked.texts].every(([file, { text, failure }]) => {
      const own = other.read(file);
      return own?.text === text && !failure && !own.failure;
    })
  );
}
