// Jest's transformer, around the user's, which sees only the variant's text: in `process` and in `getCacheKey` alike.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { withoutStack } from '../../shared/bundler/bundlerJob';
import type { VariantError } from '../../shared/errors';
import { digestOf } from '../../shared/files/fingerprint';
import type { Edit } from '../../shared/text/edits';
import { decodeLeniently } from '../../shared/text/encoding';
import { languageOf } from '../../shared/text/languageOf';
import { mapEdits, readMap, withInlineMap, type SourceMap } from '../../shared/text/sourceMaps';
import { requireIncluded } from '../../variants/build/guardModule';
import { hasRoutes } from '../../variants/imports/routeImport';
import { openFromRef, requireUnedited } from '../../variants/build/variantRef';
import { findWrittenImports } from '../../variants/imports/writtenImports';
import type { View } from '../../variants/view';
import { AS_WRITTEN } from './asWritten';
import { requireAllowed } from './guard';
import { optionsForInner } from './innerOptions';
import { remap } from './maps';
import { markerFor } from './marks';
import { defaultOf, isEsModuleError } from './modules';
import { isTsJest, withCompiler } from './tsJest';
import type { Transformed, Transformer, TransformOptions, Wrapping } from './types';

type Call = [code: string, file: string, options: TransformOptions];

/** The call for the user's transformer, and what to make of its answer. */
type Plan<Result> = [call: Call, finish: (result: Result) => Result];

export default { createTransformer };

async function createTransformer(wrapping: Wrapping): Promise<Transformer> {
  const { project } = wrapping;
  requireUnedited(project.ref);
  const variant = openFromRef(project.ref);
  const [inner, transformerConfig] = await createInner(wrapping);
  const readsImports = isTsJest(inner);
  // Jest's memory and ts-jest's keys know a file by its time, not its replacement's. A changed config empties that memory.
  wrapping.times = wrapping.replacements.map((file) => fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs);
  const stamp = readsImports ? [project.ref.key, wrapping.times] : [];
  const forInner = (options: TransformOptions): TransformOptions => ({
    ...options,
    ...optionsForInner(options.config),
    transformerConfig,
    // Jest's own holds the files as they are written.
    ...(readsImports && { cacheFS: new Map() }),
  });
  const marksIn = (view: View, file: string, code: string): Edit[] => {
    const imports = hasRoutes(view) && !file.endsWith('.json') ? findWrittenImports(code) : [];
    if (imports.length === 0) return [];
    const mark = markerFor(view, project, file);
    return imports.flatMap(({ request, start, end }) => {
      const text = mark(request);
      return text ? { start, end, text } : [];
    });
  };

  // Jest asks for the key also when it has the result, so this is where files are judged and warnings given.
  function planKey(...[source, file, given]: Call): Plan<string> {
    const view = variant.snapshot();
    const { code, origin } = serve(view, source, file, false);
    const options = forInner(given);
    const marks = marksIn(view, file, code);
    const own = [file, origin, code, source, marks, options.configString, options.instrument, stamp];
    return [[code, file, options], (key) => digestOf(JSON.stringify([key, own]))];
  }

  function planProcess(...[source, file, given]: Call): Plan<Transformed> {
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
          : remap(result, file, isHandedOver ? undefined : map, (output) => marksIn(view, file, output)),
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
async function createInner(wrapping: Wrapping): Promise<[Transformer, object]> {
  if (!wrapping.inner) return [AS_WRITTEN, {}];
  const { file, options } = wrapping.inner;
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
  const extended = withCompiler(wrapping);
  return [await module.createTransformer(extended), extended];
}

/** There is a map only if text has moved, or comes from another file. */
function serve(
  view: View,
  content: string,
  file: string,
  sourceMap: boolean,
): { code: string; origin: string; map?: SourceMap } {
  const warn = (warning: VariantError): void => {
    if (view.variant.strict) throw warning;
    if (!sourceMap) process.emitWarning(warning.message, 'VariantWarning');
  };
  try {
    requireAllowed(view, file);
    requireIncluded(view, file, content);
    const job = { sourceMap, warn, keepsEncoding: () => false };
    const { origin, ...result } = view.run(file, { source: { content, origin: file }, job });
    const code = decodeLeniently(result.content);
    const map =
      readMap(result.map) ?? (sourceMap && origin !== file ? mapEdits(code, [], origin) : undefined);
    return { code, origin, map };
  } catch (error) {
    throw withoutStack(error);
  }
}
