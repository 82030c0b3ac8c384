import type { Edit } from '../../shared/text/edits';
import { VariantError } from '../../shared/errors';
import type { Job } from '../../shared/steps/job';
import type { Setup } from '../../shared/steps/step';
import { escapeRegExp } from '../../shared/text/escape';
import { invalidOptions } from '../../shared/options/validateOptions';
import type { ReplaceRule, StringReplaceOptions } from './schema';
import { compilePattern, searchRule } from './searchRule';
import { valuesRule } from './valuesRule';

export interface Rule {
  /** A text that this does not match has no edits. */
  patterns: RegExp[];
  findEdits(text: string, job: Job): Edit[];
  /** What to call the rule if it must change something and does not. */
  strictName?: string;
}

export function compileRules(options: StringReplaceOptions, setup: Setup): Rule[] {
  const { multiple, search, replace, flags, strict, all, values } = options;
  if (!multiple) return compileRule(options, 'options');

  if ([search, replace, flags, strict, all].some((option) => option !== undefined)) {
    const ignored = 'Beside multiple, string-replace ignores search, replace, flags, strict and all.';
    setup.warn(new VariantError(`${ignored} Move them into an entry of multiple.`));
  }
  return [
    ...multiple.flatMap((rule, index) => compileRule(rule, `options.multiple[${index}]`)),
    ...(values ? compileRule({ values }, 'options') : []),
  ];
}

function compileRule(rule: ReplaceRule, place: string): Rule[] {
  const { search, replace, strict, values } = rule;
  const rules: Rule[] = [];
  if (search !== undefined && replace !== undefined) {
    const name = typeof search === 'string' ? JSON.stringify(search) : String(search);
    const pattern = compilePattern({ ...rule, search }, place);
    rules.push({
      patterns: [pattern],
      findEdits: searchRule(pattern, replace),
      strictName: strict ? name : undefined,
    });
  } else if (search !== undefined || replace !== undefined || !values) {
    throw invalidOptions('string-replace', `${place} needs both search and replace, or values.`);
  }
  if (values) {
    if ('' in values) throw invalidOptions('string-replace', `${place}.values cannot have an empty key.`);
    const patterns = Object.keys(values).map((key) => new RegExp(escapeRegExp(key)));
    rules.push({
      patterns,
      findEdits: valuesRule(values),
      strictName: strict ? 'any key of values' : undefined,
    });
  }
  return rules;
}
