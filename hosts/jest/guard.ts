// A test run has no output to audit, so each file is checked as it is about to run.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin, relativePath, toSlashes } from '../../shared/files/paths';
import { languageOf } from '../../shared/text/languageOf';
import { findImports, forbiddenImport, type LimitRule, type View } from '../../variants';
import { namesOneFile, stemIn, type Import } from './taggedImports';
import type { Project } from './types';

export function requireAllowed(view: View, file: string): void {
  if (view.pipeline.mayForbid && view.forbids(file)) throw forbiddenImport(view, file);
}

/** Jest runs some files without showing them to any transformer. */
export function requireReached(view: View, file: string, { untransformed }: Project): void {
  if (view.pipeline.usesFor(file).length === 0) return;
  const pattern = untransformed.find((source) => new RegExp(source).test(toSlashes(file)));
  if (pattern === undefined) return;
  const source = view.sourceOf(file);
  if (view.run(file, { source }) === source) return;
  throw new VariantError(
    `is changed by variant "${view.name}", but Jest would run it as it is written, because transformIgnorePatterns has ${pattern}. ` +
      "Narrow that pattern, add the file to the config's exclude, or start Jest with `variant-loaders run`.",
  ).inFile(view.nameOf(file));
}

/** A limit binds only imports with an expression. One is taken for such if no file in the importer's folder spells it out. */
export function requireKept(
  view: View,
  file: string,
  { request, issuer }: Import,
  limits: LimitRule[],
): void {
  const original = view.pipeline.overlays.originalOf(file);
  const drops = (limit: LimitRule): boolean =>
    isWithin(limit.directory, original) && !limit.keeps(relativePath(limit.directory, original));
  if (!limits.some(drops)) return;
  const folder = path.dirname(issuer);
  const isSpelledOut = [...view.disk.namesIn(folder)]
    .map((name) => view.contentOf(path.join(folder, name)))
    .filter(
      (other) => view.disk.isFile(other) && (languageOf(other) === 'js' || /\.(?:vue|svelte)$/.test(other)),
    )
    .flatMap((other) => findImports(view.disk.read(other).toString(), other))
    .some((written) => stemIn(written.request) === stemIn(request) && namesOneFile(written));
  if (!isSpelledOut)
    throw new VariantError(
      `Cannot find module '${request}': the limits of variant "${view.name}" leave it out.`,
    );
}
