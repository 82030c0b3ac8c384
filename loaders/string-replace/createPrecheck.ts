import type { Source } from '../../shared/steps/job';
import { limits } from '../../shared/limits';
import { getOrCreate } from '../../shared/objects';
import { decodeText, wideEncoding } from '../../shared/text/encoding';
import type { Rule } from './compileRules';

export type Precheck = (content: Source['content']) => boolean;

/** Back references and group names would mean something else in a joined pattern. */
const REFERS_TO_GROUPS = /\\[1-9k]|\(\?<[^=!]/;

/** One pass in place of one for each rule. If no rule matches the text as it came, none has anything to do later. */
export function createPrecheck(rules: readonly Rule[]): Precheck {
  if (rules.some(({ strictName }) => strictName)) return () => true;
  const patterns = join(rules.flatMap((rule) => rule.patterns));
  return (content) => {
    // What cannot be decoded is refused later, if the file is not excluded.
    if (content.length > limits.fileBytes || mayBeUtf32(content)) return true;
    const { text } = decodeText(content);
    return patterns.some((pattern) => pattern.test(text));
  };
}

const mayBeUtf32 = (content: Source['content']): boolean =>
  typeof content !== 'string' && (content[0] === 0 || wideEncoding(content) !== undefined);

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
