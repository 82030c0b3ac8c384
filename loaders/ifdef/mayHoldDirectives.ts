import { limits } from '../../shared/limits';
import type { Source } from '../../shared/steps/job';
import { escapeRegExp } from '../../shared/text/escape';
import { FENCE_HINTS } from './lookalikes/otherTools';
import type { Settings } from './settings';

/** Also a misspelt one, or one in UTF-16, but no `Object#toString`, `page#part` or `'#'`. */
export const MAY_BE_DIRECTIVE = '#(?<!\\w#)[ \\t!\\x00\\x80-\\uffff]*[A-Za-z_]';

/** A block may be written without its `#`, or in another tool's spelling, which is worth a warning. */
export const OTHER_HINTS = ['endif', ...FENCE_HINTS];

const ANY_HINT = new RegExp([MAY_BE_DIRECTIVE, ...OTHER_HINTS.map(escapeRegExp)].join('|'));

/** One pass over the bytes, which spares most files being decoded. */
export function mayHoldDirectives(content: Source['content'], { blocks, uncomment }: Settings): boolean {
  if (blocks.length > 0 || uncomment) return true;
  if (content.length > limits.fileBytes) return content.includes('#');
  return ANY_HINT.test(typeof content === 'string' ? content : content.toString('latin1'));
}
