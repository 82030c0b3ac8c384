import path from 'node:path';
import type { Asset, Compilation, Module } from 'webpack';
import { notesOf } from '../../../shared/bundler/cache/record';
import { VariantError } from '../../../shared/errors';
import { replacementIn } from '../../../shared/steps/job';
import { lazy } from '../../../shared/libraries';
import { relativePath } from '../../../shared/files/paths';
import { withChildren } from '../children';
import { findText } from '../../../variants/audit/findText';
import type { Pipeline } from '../../../variants/view/pipeline';

export function findForbiddenText(compilation: Compilation, { variant, root }: Pipeline): VariantError[] {
  const texts = variant.forbid?.text ?? [];
  if (texts.length === 0) return [];
  return compilation.getAssets().flatMap((asset) => {
    const suspects = lazy(() => modulesBehind(asset, compilation));
    return findText(asset.source.buffer(), asset.name, texts).map((text) => {
      const holders = suspects().filter((module) => holds(module, text));
      const names = holders.flatMap((module) => nameOf(module, root) ?? []);
      const sources = asset.info.sourceFilename ? [asset.info.sourceFilename] : [...new Set(names)].sort();
      const origin =
        sources.length > 0
          ? `It comes from ${sources.join(', ')}.`
          : 'No module holds it as written: look at define, plugins and joined strings.';
      const reason = `holds ${JSON.stringify(text)}, which variant "${variant.name}" forbids. ${origin}`;
      return new VariantError(`${reason} Put it behind a directive, or replace the file.`).inFile(asset.name);
    });
  });
}

/** The modules of the asset's chunk. For an asset that has none, such as a page, those of child compilers. */
function modulesBehind({ name }: Asset, root: Compilation): Module[] {
  const compilations = withChildren(root);
  const inChunks = compilations.flatMap(({ chunks, chunkGraph }) =>
    [...chunks]
      .filter(({ files, auxiliaryFiles }) => files.has(name) || auxiliaryFiles.has(name))
      .flatMap((chunk) => chunkGraph.getChunkModules(chunk)),
  );
  const modules =
    inChunks.length > 0 ? inChunks : compilations.slice(1).flatMap((child) => [...child.modules]);
  return modules.flatMap((module) => (module as { modules?: Module[] }).modules ?? module);
}

function holds(module: Module, text: string): boolean {
  const source = module.originalSource();
  // mini-css-extract-plugin's modules keep their text in fields of their own.
  const { content, sourceMap } = module as { content?: Buffer; sourceMap?: Buffer };
  const forms = [source?.buffer(), content, sourceMap, ...(source?.map()?.sourcesContent ?? [])];
  return forms.some((form) => form && findText(Buffer.from(form), '', [text]).length > 0);
}

function nameOf(module: Module, root: string): string | undefined {
  const file = module.nameForCondition();
  return (
    replacementIn(notesOf(module)) ?? (file && path.isAbsolute(file) ? relativePath(root, file) : undefined)
  );
}
