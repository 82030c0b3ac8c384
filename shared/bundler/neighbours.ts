// Three well-known loaders need help to follow ours.
import { isForeign, laterLoaders } from './chain';
import type { Source } from '../steps/job';
import type { LoaderContext, LoaderEntry } from './loaderContext';
import { readMap, withInlineMap } from '../text/sourceMaps';

const nextLoader = ({ loaders, loaderIndex }: LoaderContext): LoaderEntry | undefined =>
  loaders[loaderIndex - 1];

/** esbuild-loader drops the map that it is handed, but esbuild reads one from a comment. */
export function withMapForEsbuild(context: LoaderContext, { content, map }: Source): Buffer | string {
  const isEsbuild = map && /[\\/]esbuild-loader[\\/]/.test(nextLoader(context)?.path ?? '');
  const takesComments = isEsbuild && /\.(?:[cm]?[jt]sx?|css)$/.test(context.resourcePath);
  return takesComments ? withInlineMap(content.toString(), readMap(map)!) : content;
}

/** html-webpack-plugin's loader leaves a template to any other loader on it, so it must not see ours. */
export function hideFromTemplateLoader(context: LoaderContext): void {
  const next = nextLoader(context);
  if (!next?.normal || !/[\\/]html-webpack-plugin[\\/]lib[\\/]loader\.js$/.test(next.path)) return;
  if (context.loaders.some((entry) => entry !== next && isForeign(entry))) return;
  const { normal } = next;
  const alone = { loaders: { value: [{ normal }] }, loaderIndex: { value: 0 } };
  next.normal = (...args) => normal.apply(Object.create(context, alone), args);
}

export const isCacheLoader = (path: string): boolean => /[\\/]cache-loader[\\/]/.test(path);

/**
 * cache-loader keys a result by the request, in which a rule's options are only a name, and ignores `cacheable`.
 * It uses no entry that was stored for another request.
 */
export function keepFromCacheLoader(context: LoaderContext): void {
  for (const { path, data } of laterLoaders(context)) {
    if (isCacheLoader(path) && data) data.remainingRequest = 'depends on options';
  }
}
