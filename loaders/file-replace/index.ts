import { defineLoader } from '../../shared/bundler/defineLoader';
import { fileReplace } from './definition';
import type * as options from './schema';

const loader = defineLoader(fileReplace);

declare namespace loader {
  type FileReplaceOptions = options.FileReplaceOptions;
  type ReplacementFunction = options.ReplacementFunction;
}

export = loader;
