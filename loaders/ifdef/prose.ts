// Comments that start with the word of a directive, and only talk about something of that name.
import { matchAt } from './comments';
import { opensConditional, type Directive } from './directive';
import { namesVariable } from './names';
import { isTrailer } from './parseCondition';
import type { Settings } from './settings';

const SENTENCE = /^[:,]?[ \t]+(?!(?:typeof|void|defined)\b)[a-z]+[ \t]+(?!(?:in|instanceof)\b)[a-z]/;
const ABOVE_PRIVATE_MEMBER =
  /[^\r\n]{0,300}\s{1,100}(?:(?:static|async|get|set|readonly|accessor|\*) ?){0,3}#\w+(?= ?[(=;:<?!])/y;
const OWN_END = /[\r\n][ \t]*#[ \t]*endif\b/;

export const isSentence = (argument: string, settings: Settings): boolean =>
  SENTENCE.test(argument) && !namesVariable(argument, settings);

/** As in `// #error holds the last failure` above `#error = null;`. */
export const describesMember = (text: string, name: string, argumentOffset: number): boolean => {
  const found = matchAt(ABOVE_PRIVATE_MEMBER, text, argumentOffset);
  return found !== undefined && found.endsWith(name) && /^[^\r\n]*\w[^\r\n]*[\r\n]/.test(found);
};

/** What is taken for prose never hides a block: its `#endif` or `#endremove` is then an error. */
export function isProse(directive: Directive, text: string, isInBlock: boolean, settings: Settings): boolean {
  const { kind, name, argument, argumentOffset } = directive;
  if (kind === 'line') return describesMember(text, name, argumentOffset);
  if (kind === 'remove') return !isTrailer(argument);
  if (kind === 'start' || kind === 'end' || kind === 'endremove') return false;
  // A block of C or of a shader, commented out as a whole.
  if (opensConditional(kind) && OWN_END.test(argument) && !namesVariable(argument, settings)) return true;
  return (opensConditional(kind) || !isInBlock) && isSentence(argument, settings);
}
