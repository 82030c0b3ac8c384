import { isAscii } from 'node:buffer';
import type { Source } from '../../shared/job';
import { getOrCreate } from '../../shared/objects';
import { asciiView } from '../../shared/text';
import type { Rule } from './compileRules';

export type Precheck = (content: Source['content']) => boolean;

/** Back references and group names would mean something else in a joined pattern. */
const REFERS_TO_GROUPS = /\\[1-9k]|\(\?<[^=!]/;
/** ASCII text and word boundaries, which match in a file's bytes wherever they match in its text. */
const PLAIN_TEXT = /^(?:[\w !"#%&',/:;<=>@`~-]|\\[!-/:-@[-^`{-~b])*$/;

/** One pass in place of one for each rule. If no rule matches the text as it came, none has anything to do later. */
export function createPrecheck(rules: readonly Rule[]): Precheck {
  if (rules.some(({ strictName }) => strictName)) return () => true;
  const all = rules.flatMap(({ patterns }) => patterns);
  const arePlain = all.every(({ source, flags }) => PLAIN_TEXT.test(source) && !/[uv]/.test(flags));
  const patterns = join(all);
  return (content) => {
    const text = asciiView(content);
    const isExact = arePlain || typeof content === 'string' || isAscii(content);
    return text === undefined || !isExact || patterns.some((pattern) => pattern.test(text));
  };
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
