// Jest's transformer, around the user's, which sees only the variant's text: in `process` and in `getCacheKey` alike.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { TransformedSource, TransformOptions } from '@jest/transform';
import { withoutStack } from '../../shared/bundler/bundlerJob';
import { VariantError } from '../../shared/errors';
import { digestOf } from '../../shared/files/fingerprint';
import { lazy } from '../../shared/libraries';
import type { Edit } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import { languageOf, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { mapEdits, readMap, withInlineMap, type SourceMap } from '../../shared/text/sourceMaps';
import {
  findImports,
  loadFile,
  openFromRef,
  requireIncluded,
  requireUnedited,
  type View,
} from '../../variants';
import { AS_WRITTEN } from './asWritten';
import { requireAllowed } from './guard';
import { forgetFilesUnlessSame, isTsJest, optionsForInner } from './internals';
import { remap } from './maps';
import { namesOneFile, taggerFor } from './taggedImports';
import { defaultOf, isEsModuleError } from './modules';
import { withCompiler } from './tsJest';
import type { Transformer, TransformerOptions } from './types';

type Call = [code: string, file: string, options: TransformOptions];

/** The call for the user's transformer, and what to make of its answer. */
type Plan<Result> = [call: Call, finish: (result: Result) => Result];

export default { createTransformer };

async function createTransformer(settings: TransformerOptions): Promise<Transformer> {
  const { project } = settings;
  requireUnedited(project.ref);
  const variant = openFromRef(project.ref);
  const [inner, transformerConfig] = await createInner(settings);
  const readsImports = isTsJest(inner);
  // Jest and ts-jest know a file by its own time stamp, and not by its replacement's.
  const times = settings.replacements.map((file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs);
  forgetFilesUnlessSame(settings, times);
  const stamp = readsImports ? [project.ref.key, times] : [];
  const forInner = (options: TransformOptions): TransformOptions => ({
    ...options,
    ...optionsForInner(options.config),
    transformerConfig,
    // Jest's own holds the files as they are written.
    ...(readsImports && { cacheFS: new Map() }),
  });
  const tagsIn = (view: View, file: string, code: string): Edit[] => {
    if (!view.pipeline.hasRoutes || file.endsWith('.json')) return [];
    const tag = lazy(() => taggerFor(view, project, file));
    // Whatever the file was, a transformer makes a script of it.
    return findImports(code, SCRIPT_EXTENSION.test(file) ? file : `${file}.js`).flatMap((found) => {
      const text = tag()(found.request);
      return text && namesOneFile(found) ? { start: found.start, end: found.end, text } : [];
    });
  };

  // Jest asks for the key also when it has the result, so this is where files are checked and warnings given.
  function planKey(...[source, file, given]: Call): Plan<string> {
    const view = variant.snapshot();
    const { code, origin } = serve(view, source, file, false);
    const options = forInner(given);
    const tags = tagsIn(view, file, code);
    const own = [file, origin, code, source, tags, options.configString, options.instrument, stamp];
    return [[code, file, options], (key) => digestOf(JSON.stringify([key, own]))];
  }

  function planProcess(...[source, file, given]: Call): Plan<TransformedSource> {
    const view = variant.snapshot();
    const { code, map } = serve(view, source, file, true);
    // Who counts coverage must know the written places beforehand. Babel and SWC take them from a comment.
    const isHandedOver = map && inner.canInstrument && given.instrument && languageOf(file) === 'js';
    return [
      [isHandedOver ? withInlineMap(code, map) : code, file, forInner(given)],
      // Jest reports an answer without code.
      (result) =>
        typeof result?.code !== 'string'
          ? result
          : remap(result, file, isHandedOver ? undefined : map, (output) => tagsIn(view, file, output)),
    ];
  }

  return {
    canInstrument: inner.canInstrument,
    getCacheKey(...given) {
      const [call, finish] = planKey(...given);
      return finish(inner.getCacheKey?.(...call) ?? '');
    },
    async getCacheKeyAsync(...given) {
      const [call, finish] = planKey(...given);
      return finish((await inner.getCacheKeyAsync?.(...call)) ?? inner.getCacheKey?.(...call) ?? '');
    },
    process:
      inner.process &&
      ((...given) => {
        const [call, finish] = planProcess(...given);
        return finish(inner.process!(...call));
      }),
    async processAsync(...given) {
      const [call, finish] = planProcess(...given);
      return finish(await (inner.processAsync ? inner.processAsync(...call) : inner.process!(...call)));
    },
  };
}

/** The user's transformer, and the options that it was made with. */
async function createInner(settings: TransformerOptions): Promise<[Transformer, object]> {
  if (!settings.inner) return [AS_WRITTEN, {}];
  const { file, options } = settings.inner;
  let exported: unknown;
  try {
    exported = createRequire(file)(file);
  } catch (error) {
    if (!isEsModuleError(error)) throw error;
    exported = await import(pathToFileURL(file).href);
  }
  const module = defaultOf<Transformer>(exported);
  const inner = (await module.createTransformer?.(options)) ?? module;
  if (!module.createTransformer || !isTsJest(inner)) return [inner, options];
  const extended = withCompiler(settings);
  return [await module.createTransformer(extended), extended];
}

/** There is a map only if text has moved, or comes from another file. */
function serve(
  view: View,
  content: string,
  file: string,
  sourceMap: boolean,
): { code: string; origin: string; map?: SourceMap } {
  try {
    requireAllowed(view, file);
    requireIncluded(view, file, content);
    const { source, record } = loadFile(view, file, { source: { content, origin: file }, sourceMap });
    for (const warning of record.warnings) {
      if (view.variant.strict) throw new VariantError(warning);
      if (!sourceMap) process.emitWarning(warning, 'VariantWarning');
    }
    const { origin, ...result } = source;
    const code = decodeLeniently(result.content);
    const map =
      readMap(result.map) ?? (sourceMap && origin !== file ? mapEdits(code, [], origin) : undefined);
    return { code, origin, map };
  } catch (error) {
    throw withoutStack(error);
  }
}
