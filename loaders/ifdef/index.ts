import { defineLoader } from '../../shared/bundler/defineLoader';
import { ifdef } from './definition';
import type * as options from './schema';

const loader = defineLoader(ifdef);

declare namespace loader {
  type CommentStyle = options.CommentStyle;
  type IfdefLoaderOptions = options.IfdefLoaderOptions;
  type IfdefOptions = options.IfdefOptions;
  type MarkerPair = options.MarkerPair;
}

export = loader;
