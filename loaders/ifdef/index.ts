import { defineLoader, type Loader } from '../../shared/bundler/defineLoader';
import type { LoaderContext } from '../../shared/bundler/loaderContext';
import { ifdef } from './definition';
import { lateIfdef, runsLate } from './late';
import type * as options from './schema';

const first = defineLoader(ifdef);
const late = defineLoader(lateIfdef);

const loader: Loader = Object.assign(function (this: LoaderContext, ...args: Parameters<Loader>): void {
  (runsLate(this) ? late : first).apply(this, args);
}, first);

declare namespace loader {
  type CommentStyle = options.CommentStyle;
  type IfdefLoaderOptions = options.IfdefLoaderOptions;
  type IfdefOptions = options.IfdefOptions;
  type MarkerPair = options.MarkerPair;
}

export = loader;
