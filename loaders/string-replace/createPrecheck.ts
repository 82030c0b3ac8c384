import { isAscii } from 'node:buffer';
import type { Source } from '../../shared/job';
import { lazy } from '../../shared/libraries';
import { limits } from '../../shared/limits';
import { getOrCreate } from '../../shared/objects';
import { decodeText, isSearchable } from '../../shared/text';
import type { Rule } from './compileRules';
import { createByteSearch, SHORTEST_NEEDLE } from './createByteSearch';

export type Precheck = (content: Source['content']) => boolean;

/** Back references and group names would mean something else in a joined pattern. */
const REFERS_TO_GROUPS = /\\[1-9k]|\(\?<[^=!]/;
/** ASCII text and word boundaries. */
const PLAIN_TEXT = /^(?:[\w !"#%&',/:;<=>@`~-]|\\[!-/:-@[-^`{-~b])*$/;

/** One pass in place of one for each rule. If no rule matches the text as it came, none has anything to do later. */
export function createPrecheck(rules: readonly Rule[]): Precheck {
  if (rules.some(({ strictName }) => strictName)) return () => true;
  const all = rules.flatMap(({ patterns }) => patterns);
  const needles = all.flatMap((pattern) => needleOf(pattern) ?? []);
  const holdsNeedle = needles.length > 0 ? createByteSearch(needles) : () => false;
  const others = join(all.filter((pattern) => !needleOf(pattern)));
  const forText = lazy(() => join(all));
  const matches = (patterns: RegExp[], text: string): boolean =>
    patterns.some((pattern) => pattern.test(text));

  return (content) => {
    if (typeof content === 'string')
      return content.length > limits.fileBytes || matches(forText(), decodeText(content).text);
    if (!isSearchable(content) || holdsNeedle(content)) return true;
    return others.length > 0 && (!isAscii(content) || matches(others, content.toString('latin1')));
  };
}

/** Bytes that a file must hold for the pattern to match. */
function needleOf({ source, ignoreCase }: RegExp): Buffer | undefined {
  if (ignoreCase || !PLAIN_TEXT.test(source)) return undefined;
  const text = source.replace(/\\(.)/g, (_, escaped: string) => (escaped === 'b' ? '' : escaped));
  return text.length >= SHORTEST_NEEDLE ? Buffer.from(text) : undefined;
}

function join(patterns: RegExp[]): RegExp[] {
  const sourcesByFlags = new Map<string, string[]>();
  const apart: RegExp[] = [];
  for (const { source, flags } of patterns) {
    const stateless = flags.replace(/[dgy]/g, '');
    if (REFERS_TO_GROUPS.test(source)) apart.push(new RegExp(source, stateless));
    else getOrCreate(sourcesByFlags, stateless, () => []).push(source);
  }
  return [
    ...Array.from(sourcesByFlags, ([flags, sources]) => new RegExp(sources.join('|'), flags)),
    ...apart,
  ];
}
