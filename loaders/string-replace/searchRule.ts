import type { Edit } from '../../shared/text/edits';
import { messageOf } from '../../shared/errors';
import { isRecord } from '../../shared/objects';
import type { Draft } from '../../shared/steps/draft';
import type { Job } from '../../shared/steps/job';
import type { LoaderContext } from '../../shared/bundler/loaderContext';
import { escapeRegExp } from '../../shared/text/escape';
import { invalidOptions } from '../../shared/options/validateOptions';
import { expandReplacement } from './expandReplacement';
import type { Replacer, ReplaceRule } from './schema';

type SearchRule = ReplaceRule & Required<Pick<ReplaceRule, 'search'>>;

/** The edits that `text.replace(search, replace)` would make. */
export function searchRule(
  pattern: RegExp,
  replace: string | Replacer,
): (draft: Draft, job: Job) => Edit[] | Promise<Edit[]> {
  return ({ text }, job) => {
    const matches = matchesOf(pattern, text);
    const toEdits = (replacements: unknown[]): Edit[] =>
      matches.map(({ 0: found, index }, nth) => ({
        start: index,
        end: index + found.length,
        text: String(replacements[nth]),
      }));
    const results = matches.map((match) =>
      typeof replace === 'string' ? expandReplacement(replace, match) : callReplacer(replace, match, job),
    );
    return results.some(isThenable) ? Promise.all(results).then(toEdits) : toEdits(results);
  };
}

const isThenable = (value: unknown): boolean => isRecord(value) && typeof value.then === 'function';

/** As `matchAll`, which would copy the pattern for each file. */
function matchesOf(pattern: RegExp, text: string): RegExpExecArray[] {
  const matches: RegExpExecArray[] = [];
  pattern.lastIndex = 0;
  for (let match = pattern.exec(text); match; match = pattern.global ? pattern.exec(text) : null) {
    matches.push(match);
    if (match[0] !== '') continue;
    const isPair = /[uv]/.test(pattern.flags) && text.codePointAt(match.index)! > 0xffff;
    pattern.lastIndex += isPair ? 2 : 1;
  }
  return matches;
}

export function compilePattern({ search, flags, all }: SearchRule, place: string): RegExp {
  const withGlobal = (given: string): string => (all && !given.includes('g') ? `${given}g` : given);
  try {
    if (typeof search !== 'string') return new RegExp(search, withGlobal(search.flags));
    return new RegExp(flags === undefined ? escapeRegExp(search) : search, withGlobal(flags ?? ''));
  } catch (error) {
    throw invalidOptions(
      'string-replace',
      `with flags, ${place}.search is a regular expression (${messageOf(error)}). For plain text, use all: true.`,
    );
  }
}

function callReplacer(replace: Replacer, match: RegExpExecArray, job: Job): unknown {
  job.dependsOn('outside');
  const [found, ...captures] = match;
  const rest = [...captures, match.index, match.input, ...(match.groups ? [match.groups] : [])];
  return replace.call(job.loaderContext() as LoaderContext, found, ...rest);
}
