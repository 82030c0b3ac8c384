import { defineLoader } from '../../shared/bundler/defineLoader';
import { stringReplace } from './definition';
import type * as options from './schema';

const loader = defineLoader(stringReplace);

declare namespace loader {
  type Replacer = options.Replacer;
  type ReplaceRule = options.ReplaceRule;
  type StringReplaceOptions = options.StringReplaceOptions;
}

export = loader;
