import { VariantError } from '../../shared/errors';
import { transformText } from '../../shared/steps/transformText';
import { stringReplace } from './definition';
import type { StringReplaceOptions } from './schema';

const withoutWaiting: typeof stringReplace = {
  ...stringReplace,
  transform(source, plan, job) {
    const result = stringReplace.transform(source, plan, job);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new VariantError(
      'replace returned a promise, and replaceStrings cannot wait. Await the value first, or use the loader.',
    );
  },
};

/** string-replace outside a bundler. `file` tells the language, is named in errors, and is matched against `include` and `exclude`. */
export const replaceStrings = (
  source: string | Buffer,
  options: StringReplaceOptions,
  file?: string,
): string => transformText(withoutWaiting, source, options, file);
