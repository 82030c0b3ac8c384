// What can be said, without a build, of a file that the variant's steps pass by.
import { findKeys } from '../../loaders/string-replace/findKeys';
import { createLocator } from '../../shared/text/position';
import type { View } from '.';

/** Most tools ship these without an import. */
export const isUsuallyShipped = (file: string, view: View): boolean =>
  /^(?:public\/|static\/|index\.html$)/.test(view.nameOf(file));

/** The first key of `strings` or `text` that would be replaced if the file were in `include`. */
export function findKeyOutsideInclude(
  text: string,
  file: string,
  { variant, pipeline }: View,
): { line: number; column: number; message: string } | undefined {
  const keys =
    pipeline.isExcluded(file) || pipeline.config.applied
      ? []
      : Object.keys({ ...variant.strings, ...variant.text });
  const key = findKeys(file, text, keys).find(({ place }) => place.kind !== 'comment');
  if (!key) return undefined;
  const { line, column } = createLocator(text)(key.start);
  const message = `${key.word} is not replaced, as this file is outside include. Add the file to include, or to exclude if it is meant to stay as it is.`;
  return { line, column, message };
}
