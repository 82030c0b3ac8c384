import { defineLoader } from '../../shared/bundler/defineLoader';
import { sassAssetMap } from './definition';
import type * as options from './schema';

const loader = defineLoader(sassAssetMap);

declare namespace loader {
  type SassAssetMapOptions = options.SassAssetMapOptions;
}

export = loader;
