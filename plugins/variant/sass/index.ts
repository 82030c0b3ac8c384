import nodeFs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler, Module, NormalModule } from 'webpack';
import { attach, attachmentOf, fileDependenciesOf, guardCaches, notesOf } from '../../../shared/cache';
import { VariantError } from '../../../shared/errors';
import { Files } from '../../../shared/files';
import { fingerprintOf } from '../../../shared/fingerprint';
import { replacementIn } from '../../../shared/job';
import { relativePath } from '../../../shared/paths';
import { fileOf, PLUGIN_NAME, toWebpackError } from '../modules';
import type { Pipeline } from '../pipeline';
import { findPartial, stemOf } from './findPartial';
import { readPartial, type ImportLog } from './importer';
import { wireImporter } from './wireImporter';

export interface PartialsRecord extends ImportLog {
  variant: string;
  isWired: boolean;
  /** Partials that the compiler read without our importer. */
  unseen: string[];
}

const PREPROCESSOR = /[\\/](?:sass|less|stylus)-loader[^\\/]*[\\/]/;

const hasPreprocessor = (module: Module): boolean =>
  (module as Partial<NormalModule>).loaders?.some(({ loader }) => PREPROCESSOR.test(loader)) ?? false;

export const partialsOf = (module: Module): PartialsRecord | undefined => attachmentOf(module, 'partials');

/** Sass reads partials itself, so no loader sees them. This sends them through the variant, or says that it cannot. */
export function handlePartials(compiler: Compiler, pipeline: Pipeline): void {
  const variant = fingerprintOf(pipeline.variant);
  guardCaches(compiler, (module, files) => {
    const record = partialsOf(module);
    const isSettled =
      !record || (record.variant === variant && !record.partials.some(({ isVolatile }) => isVolatile));
    return !isSettled && partialsDiffer(record, pipeline, files);
  });

  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    const logs = new WeakMap<Module, ImportLog>();
    compiler.webpack.NormalModule.getCompilationHooks(compilation).loader.tap(
      PLUGIN_NAME,
      (context, module) => {
        if (hasPreprocessor(module)) wireImporter(context, pipeline, (log) => logs.set(module, log));
      },
    );

    compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      if (!hasPreprocessor(module)) return;
      const log = logs.get(module) ?? { lookups: [], partials: [], touched: [] };
      const unseen = unseenPartials(module, log, pipeline);
      attach(compilation, module, 'partials', { ...log, variant, isWired: logs.has(module), unseen });
    });

    compilation.hooks.finishModules.tapPromise(PLUGIN_NAME, () => reportUnseen(compilation, pipeline));
  });
}

function unseenPartials(module: Module, { touched }: ImportLog, { root }: Pipeline): string[] {
  const replacement = replacementIn(notesOf(module));
  const seen = new Set([...touched, fileOf(module), replacement && path.resolve(root, replacement)]);
  return fileDependenciesOf(module).filter(
    (file) => /\.(?:s[ac]ss|less|styl)$/i.test(file) && !seen.has(file),
  );
}

async function partialsDiffer(record: PartialsRecord, pipeline: Pipeline, files: Files): Promise<boolean> {
  if (
    record.lookups.some((lookup) => (findPartial(lookup, pipeline.overlays, files) ?? null) !== lookup.found)
  )
    return true;
  for (const before of record.partials) {
    const now = await readPartial(before.file, pipeline, files, () => {});
    if (JSON.stringify([now.digest, now.notes]) !== JSON.stringify([before.digest, before.notes]))
      return true;
  }
  for (const file of record.isWired ? record.unseen : [])
    if (await whatIsMissed(file, pipeline, files)) return true;
  return false;
}

async function reportUnseen(compilation: Compilation, pipeline: Pipeline): Promise<void> {
  const modules = [...compilation.modules].filter(partialsOf);
  const unseen = new Set(modules.flatMap((module) => partialsOf(module)!.unseen));
  const files = new Files(nodeFs, pipeline.root, (kind, file) => {
    (kind === 'missing' ? compilation.missingDependencies : compilation.fileDependencies).add(file);
  });
  for (const file of [...unseen].sort()) {
    const missed = await whatIsMissed(file, pipeline, files);
    if (!missed) continue;
    const error = new VariantError(
      `This partial was read without VariantPlugin's importer, so ${missed} would be ignored. ` +
        "Load it with sass-loader's modern API (api: 'modern', the default from version 16), outside thread-loader " +
        'and not through an importer of your own; or import it from a script.',
    );
    compilation.errors.push(toWebpackError(compilation, error.inFile(relativePath(pipeline.root, file))));
  }
}

async function whatIsMissed(file: string, pipeline: Pipeline, files: Files): Promise<string | undefined> {
  const cover = findPartial(
    { stem: stemOf(file), fromImport: false, importer: '' },
    pipeline.overlays,
    files,
  );
  if (cover && cover !== file) return `its overlay ${relativePath(pipeline.root, cover)}`;
  if (pipeline.usesFor(file).length === 0) return undefined;
  const isChanged = await readPartial(file, pipeline, files, () => {}).then(
    ({ isChanged }) => isChanged,
    () => true,
  );
  return isChanged ? 'its directives, strings or replacement' : undefined;
}
