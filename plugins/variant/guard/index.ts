import type { Compilation, Compiler } from 'webpack';
import { VariantError } from '../../../shared/errors';
import { leadsNowhere } from '../../../shared/files/globs';
import { ChildMemory } from '../children';
import { PLUGIN_NAME, toWebpackError } from '../modules';
import type { Pipeline } from '../../../variants/view/pipeline';
import { findForbiddenAssets, findForbiddenModules, type Leaks } from './forbiddenFiles';
import { findForbiddenText } from './forbiddenText';

/** Fails a build that holds what the variant forbids, and keeps it from being written. */
export function addGuard(compiler: Compiler, pipeline: Pipeline): void {
  const { name, forbid: { files = [], text = [] } = {} } = pipeline.variant;
  if (files.length + text.length === 0) return;
  const moduleLeaks = new ChildMemory<Leaks>();
  const failed = new WeakSet<Compilation>();

  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    if (files.length === 0) return;
    compilation.hooks.optimizeChunkModules.tap({ name: PLUGIN_NAME, stage: -1000 }, () => {
      moduleLeaks.set(compilation, findForbiddenModules(compilation, pipeline));
    });
  });

  compiler.hooks.thisCompilation.tap(PLUGIN_NAME, (compilation) => {
    // Later than every stage of processAssets, and than plugins that still add files in afterSeal.
    compilation.hooks.afterSeal.tap({ name: PLUGIN_NAME, stage: Infinity }, () => {
      const leaks = new Map(
        [findForbiddenAssets(compilation, pipeline), ...moduleLeaks.all(compilation)].flatMap((found) => [
          ...found,
        ]),
      );
      const errors = [...leaks].map(([file, details]) => {
        const lines = [
          `is in the output, but variant "${name}" forbids it.`,
          ...details,
          'Put its import behind a directive, or swap the file.',
        ];
        return new VariantError(lines.join('\n  ')).inFile(file);
      });
      errors.push(...findForbiddenText(compilation, pipeline));
      for (const pattern of files.filter((pattern) => leadsNowhere(pattern, pipeline.root))) {
        const warning = new VariantError(
          `forbid.files: ${String(pattern)} matches no file. Correct it, or remove it.`,
        );
        compilation.warnings.push(toWebpackError(compilation, warning));
      }
      if (errors.length > 0) failed.add(compilation);
      compilation.errors.push(...errors.map((error) => toWebpackError(compilation, error)));
    });
  });

  // In development, webpack writes its output in spite of errors.
  compiler.hooks.shouldEmit.tap({ name: PLUGIN_NAME, stage: -Infinity }, (compilation) =>
    failed.has(compilation) ? false : undefined,
  );
}
