// Other packages' loaders get the variant from Node's `fs`, from `this.fs`, and through options of their own.
import { VariantError } from '../../../shared/errors';
import { sourceFileSystem } from '../../../shared/files/files';
import { isStylesheet } from '../../../shared/text/languageOf';
import { readPath, serveFileSystem, type Reader, type VariantBuild } from '../../../variants';
import { aroundLoaders, isReadingResource } from '../internals';
import { wireLess } from './less';
import { isCourier, type Recorder } from './recorder';
import { wireSass } from './sass';

/** Gives a loader's options with our way in; undefined for a loader that it does not know. */
export type Wire = (loader: string, options: object, recorder: Recorder) => object | undefined;

/** A block of a component is a request with its type in the query. */
export const makesCss = (file: string, request: string): boolean =>
  isStylesheet(file) || /[?&]type=style\b/.test(request);

export function serveLoaders(build: VariantBuild, recorder: Recorder, wires: Wire[]): void {
  serveNodeFs(build, recorder);
  serveContextFs(recorder);
  adjustOptions(recorder, [wireSass, wireLess, wireBabel, ...wires]);
}

function serveNodeFs(build: VariantBuild, recorder: Recorder): void {
  const { context } = recorder;
  aroundLoaders(context, (phase, run) => {
    const { loaderIndex, resourcePath: file, resourceQuery } = context;
    const { tool } = recorder;
    if (phase === 'normal') recorder.transforming = loaderIndex;
    if (isCourier(tool)) return run();
    const details = { tool, file, isStylesheet: makesCss(file, resourceQuery) };
    return build.withServedFs(readerOf(new WeakRef(recorder), loaderIndex, details), run);
  });
}

/**
 * All that a loader starts goes on in its scope, so the scope closes when the runner moves on. A timer or a worker may
 * keep it for good, which must not keep the build in memory.
 */
const readerOf = (recorder: WeakRef<Recorder>, index: number, details: Reader): Reader => ({
  ...details,
  keepsRecords: true,
  isAtWork: () =>
    recorder.deref()?.context.loaderIndex === index && !recorder.deref()!.servedOtherwise.has(index),
  onRead: (record) => recorder.deref()?.add(record),
});

function serveContextFs(recorder: Recorder): void {
  const { context, view } = recorder;
  const sources = sourceFileSystem(context.fs);
  const read = (asked: string): Buffer | undefined => {
    const { content, record } = readPath(view, asked, { from: context.resourcePath });
    // Our loaders have given the warnings about the module's own file.
    recorder.add({ ...record, tool: recorder.tool, ...(asked === context.resourcePath && { warnings: [] }) });
    if (record.error !== undefined) throw new VariantError(record.error);
    return content;
  };
  let served: object | undefined;
  Object.defineProperty(context, 'fs', {
    configurable: true,
    enumerable: true,
    get: () => (isReadingResource(context) ? sources : (served ??= serveFileSystem(sources, { view, read }))),
    set: (value: object) => (served = value),
  });
}

/** Adds to the options that a loader asks for, leaving the user's config and the module's key alone. */
function adjustOptions(recorder: Recorder, wires: Wire[]): void {
  const { context } = recorder;
  const getOptions = context.getOptions.bind(context) as (...args: unknown[]) => object;
  context.getOptions = (...args: unknown[]) => {
    const options = getOptions(...args);
    const loader = context.loaders[context.loaderIndex]?.path ?? '';
    return wires.reduce((given, wire) => wire(loader, given, recorder) ?? given, options);
  };
}

/** A plugin of Babel's may inline a file, and babel-loader's own cache would hand that on to the next variant. */
const wireBabel: Wire = (loader, options: { cacheDirectory?: unknown; caller?: object }, { view }) =>
  options.cacheDirectory && /[\\/]babel-loader[^\\/]*[\\/]/.test(loader)
    ? { ...options, caller: { ...options.caller, variant: view.key } }
    : undefined;
