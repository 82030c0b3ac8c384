import { transformText } from '../../shared/steps/transformText';
import { stringReplace } from './definition';
import type { StringReplaceOptions } from './schema';

/** string-replace outside a bundler. `file` is named in errors, and matched against `include` and `exclude`. */
export const replaceStrings = (
  source: string | Buffer,
  options: StringReplaceOptions,
  file?: string,
): string => transformText(stringReplace, source, options, file);
