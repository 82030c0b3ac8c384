import type { Edit } from '../../shared/text/edits';
import { VariantError } from '../../shared/errors';
import type { Draft } from '../../shared/steps/draft';
import type { Job } from '../../shared/steps/job';
import type { Setup } from '../../shared/steps/step';
import { escapeRegExp } from '../../shared/text/escape';
import { invalidOptions } from '../../shared/options/validateOptions';
import { keysRule } from './keysRule';
import type { ReplaceRule, StringReplaceOptions } from './schema';
import { compilePattern, searchRule } from './searchRule';

export interface Rule {
  /** A text that this does not match has no edits. */
  patterns: RegExp[];
  findEdits(draft: Draft, job: Job): Edit[] | Promise<Edit[]>;
  /** What to call the rule if it must change something and does not. */
  strictName?: string;
}

export function compileRules(options: StringReplaceOptions, setup: Setup): Rule[] {
  const { multiple, search, replace, flags, strict, all, values, text } = options;
  if (!multiple) return compileRule(options, 'options');

  if ([search, replace, flags, strict, all].some((option) => option !== undefined)) {
    const ignored = 'Beside multiple, string-replace ignores search, replace, flags, strict and all.';
    setup.warn(new VariantError(`${ignored} Move them into an entry of multiple.`));
  }
  return [
    ...multiple.flatMap((rule, index) => compileRule(rule, `options.multiple[${index}]`)),
    ...(values || text ? compileRule({ values, text }, 'options') : []),
  ];
}

function compileRule(rule: ReplaceRule, place: string): Rule[] {
  const { search, replace, strict } = rule;
  const keyed = (['values', 'text'] as const).filter((option) => rule[option]);
  const rules: Rule[] = [];
  if (search !== undefined && replace !== undefined) {
    const name = typeof search === 'string' ? JSON.stringify(search) : String(search);
    const pattern = compilePattern({ ...rule, search }, place);
    rules.push({
      patterns: [pattern],
      findEdits: searchRule(pattern, replace),
      strictName: strict ? name : undefined,
    });
  } else if (search !== undefined || replace !== undefined || keyed.length === 0) {
    throw invalidOptions('string-replace', `${place} needs both search and replace, or values or text.`);
  }
  if (keyed.length > 0) {
    const empty = keyed.find((option) => '' in rule[option]!);
    if (empty) throw invalidOptions('string-replace', `${place}.${empty} cannot have an empty key.`);
    rules.push({
      patterns: Object.keys({ ...rule.values, ...rule.text }).map((key) => new RegExp(escapeRegExp(key))),
      findEdits: keysRule(rule),
      strictName: strict ? `any key of ${keyed.join(' or ')}` : undefined,
    });
  }
  return rules;
}
