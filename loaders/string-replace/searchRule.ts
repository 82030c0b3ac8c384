import type { Edit } from '../../shared/edits';
import { messageOf } from '../../shared/errors';
import type { Job } from '../../shared/job';
import type { LoaderContext } from '../../shared/loaderContext';
import { escapeRegExp } from '../../shared/text';
import { invalidOptions } from '../../shared/validateOptions';
import { expandReplacement } from './expandReplacement';
import type { Replacer, ReplaceRule } from './schema';

type SearchRule = ReplaceRule & Required<Pick<ReplaceRule, 'search'>>;

/** The edits that `text.replace(search, replace)` would make. */
export function searchRule(pattern: RegExp, replace: string | Replacer): (text: string, job: Job) => Edit[] {
  const firstMatch = (text: string): RegExpExecArray | null => {
    pattern.lastIndex = 0;
    return pattern.exec(text);
  };

  return (text, job) => {
    const first = firstMatch(text);
    if (!first) return [];
    pattern.lastIndex = 0;
    return Array.from(pattern.global ? text.matchAll(pattern) : [first], (match) => ({
      start: match.index,
      end: match.index + match[0].length,
      text:
        typeof replace === 'string' ? expandReplacement(replace, match) : callReplacer(replace, match, job),
    }));
  };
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

function callReplacer(replace: Replacer, match: RegExpExecArray, job: Job): string {
  job.dependsOn('outside');
  const [found, ...captures] = match;
  const rest = [...captures, match.index, match.input, ...(match.groups ? [match.groups] : [])];
  return String(replace.call(job.loaderContext() as LoaderContext, found, ...rest));
}
