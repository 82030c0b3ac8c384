// Two well-known loaders need help to follow ours.
import { isForeign } from './chain';
import type { Source } from './job';
import type { LoaderContext, LoaderEntry } from './loaderContext';
import { readMap, withInlineMap } from './sourceMaps';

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
