// Comments that are spelt as a directive is, with a word that is none.
import { didYouMean, typoDistance } from '../../../shared/options/suggest';
import { matchAt } from '../comments';
import type { Directive } from '../directive';
import { isKnownName, namesVariable } from '../names';
import { isCondition, isTrailer } from '../parseCondition';
import type { Settings } from '../settings';
import type { Lookalike } from './advice';

const ARGUMENT = /(?:(?!\*\/|-->)[^\r\n]){0,400}/y;
const OPENERS = ['#if', '#ifdef', '#ifndef'];

/** `tested` are the words in the conditions of the file's real directives. */
export function judgeOtherWord(
  { name, offset, argumentOffset }: Directive,
  text: string,
  tested: () => Set<string>,
  settings: Settings,
): Lookalike | undefined {
  const argument = matchAt(ARGUMENT, text, argumentOffset)!;
  const notOne = (advice: string): Lookalike => ({ offset, reason: `${name} is not a directive${advice}` });

  if (name === '#define' || name === '#undef') {
    const defined = /^\s+([\w$]+)/.exec(argument)?.[1];
    if (defined === undefined || !(isKnownName(defined, settings) || tested().has(defined))) return undefined;
    const value = name === '#define' ? 'true' : 'undefined';
    return notOne(`, so no condition sees it. Set it in the options: variables: { ${defined}: ${value} }.`);
  }
  if (isTrailer(argument)) {
    // One letter's difference makes another word of a short one.
    const keys = [...settings.lines.keys()].filter(
      (key) => key.length > 3 && typoDistance(name, `#${key}`) <= 1,
    );
    return keys[0] === undefined ? undefined : notOne(`. Did you mean #${keys[0]}?`);
  }
  if (!namesVariable(argument, settings) || !isCondition(argument)) return undefined;
  if (name === '#unless' || name === '#ifnot') return notOne(`. Write #if !(${argument.trim()}).`);
  const hint = didYouMean(name, OPENERS);
  return hint ? notOne(`.${hint}`) : undefined;
}
