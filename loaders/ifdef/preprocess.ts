import { transformText } from '../../shared/steps/transformText';
import { ifdef } from './definition';
import type { IfdefLoaderOptions, IfdefOptions } from './schema';

/** ifdef outside a bundler. `file` is named in errors, and matched against `include` and `exclude`. */
export const preprocess = (
  source: string | Buffer,
  options: IfdefOptions | IfdefLoaderOptions = {},
  file?: string,
): string => transformText(ifdef, source, options, file);
