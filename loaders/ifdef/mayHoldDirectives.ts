import type { Source } from '../../shared/job';
import type { Settings } from './settings';

const HASH = 0x23;
const SPACE = 0x20;
const LAST_ASCII = 0x7f;
const SLASH = 0x2f;
/** The last characters of the comment openers other than `//`. */
const OPENER_ENDS = [...Buffer.from('#*!-')];

/** Spares most files their decoding: a `#` counts only if a comment could open before it. */
export function mayHoldDirectives(content: Source['content'], { blocks, uncomment }: Settings): boolean {
  if (blocks.length > 0 || uncomment) return true;
  if (typeof content === 'string') return content.includes('#');
  for (let hash = content.indexOf(HASH); hash !== -1; hash = content.indexOf(HASH, hash + 1)) {
    // In UTF-16 and UTF-32, a zero byte follows.
    if (content[hash + 1] === 0) return true;
    if (!(content[hash + 1]! > SPACE)) continue;
    let before = hash - 1;
    while (content[before]! <= SPACE) before--;
    if (content[before] === SLASH && content[before - 1] === SLASH) return true;
    // A byte outside ASCII may be part of a no-break space.
    if (content[before]! > LAST_ASCII || OPENER_ENDS.includes(content[before]!)) return true;
  }
  return false;
}
