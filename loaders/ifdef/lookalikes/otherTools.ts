// Blocks in the spelling of other preprocessors. One that names a variable of ours was meant to be dropped.
import { escapeRegExp } from '../../../shared/text/escape';
import { openingBefore } from '../comments';
import { inComment } from '../commentStyles';
import { namesVariable } from '../names';
import type { Settings } from '../settings';
import type { Lookalike } from './advice';

interface Fence {
  /** A piece of its end, or of its start. A text without it is not searched. */
  hint: string;
  /** It is the first thing in a comment. */
  start: RegExp;
  /** The condition under which its block is kept, in our spelling. */
  spell(...groups: string[]): string;
}

const FENCES: Fence[] = [
  // MetaMask
  {
    hint: 'END:ONLY_INCLUDE_I',
    start: /(?:: ?)?BEGIN:ONLY_INCLUDE_I[FN]\(([\w$, -]{1,200})\)/g,
    spell: (names) => `#if ${names.split(/\s*,\s*/).join(' || ')}`,
  },
  // vite-plugin-conditional-compiler
  {
    hint: '-endif',
    start: /#\w{1,9}-(if(?:n?def)?)[ \t]+((?:(?!\*\/|-->)[^\r\n]){1,200})/g,
    spell: (word, condition) =>
      word === 'ifndef' ? `#if !(${condition.trim()})` : `#if ${condition.trim()}`,
  },
  // js-conditional-compile-loader
  { hint: 'FITRUE_', start: /IFTRUE_([\w$]+)/g, spell: (name) => `#if ${name}` },
  // RequireJS
  {
    hint: 'cludeEnd(',
    start: />>\s?(in|ex)cludeStart\([^,\r\n]{1,80},\s*pragmas\.([\w$]+)/g,
    spell: (way, name) => `#if ${way === 'ex' ? '!' : ''}${name}`,
  },
  // gulp-remove-code
  {
    hint: 'endRemoveIf',
    start: /removeIf\((!?)([\w$]+)\)/g,
    spell: (not, name) => `#if ${not ? '' : '!'}${name}`,
  },
  // webpack-strip-block
  { hint: ':end ', start: /(?<![\w$-])([\w$]{1,80}):start(?=\s)/g, spell: (name) => `#if ${name}` },
];

export const FENCE_HINTS = FENCES.map(({ hint }) => hint);

const ANY_HINT = new RegExp(FENCE_HINTS.map(escapeRegExp).join('|'));

export const mayHoldFences = (text: string): boolean => ANY_HINT.test(text);

export function* findFences(text: string, settings: Settings): Generator<Lookalike> {
  for (const fence of FENCES.filter(({ hint }) => text.includes(hint))) {
    for (const { 0: found, index: offset, 1: first, 2: second } of text.matchAll(fence.start)) {
      const opening = openingBefore(text, offset);
      const ours = fence.spell(first!, second!);
      if (!opening || settings.markers.has(found) || !namesVariable(ours, settings)) continue;
      const { comments } = settings;
      const style = !comments || comments.has(opening.opener) ? opening.opener : [...comments][0]!;
      const spellings = [ours, '#endif'].map((body) => `"${inComment(style, body)}"`).join(' and ');
      const reason = `This is another tool's directive, so its block is kept in every variant. Write ${spellings}.`;
      yield { offset, reason };
    }
  }
}
