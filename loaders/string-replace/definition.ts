import { Draft } from '../../shared/steps/draft';
import { VariantError } from '../../shared/errors';
import type { LoaderDefinition } from '../../shared/steps/step';
import type { Job, Source } from '../../shared/steps/job';
import type { Edit } from '../../shared/text/edits';
import { compileRules, type Rule } from './compileRules';
import { createPrecheck, type Precheck } from './createPrecheck';
import { schema, type StringReplaceOptions } from './schema';

interface Plan {
  rules: Rule[];
  mayMatch: Precheck;
}

export const stringReplace: LoaderDefinition<StringReplaceOptions, Plan> = {
  schema,
  prepare(options, setup) {
    const rules = compileRules(options, setup);
    return { rules, mayMatch: createPrecheck(rules) };
  },
  concerns: (content, { mayMatch }) => mayMatch(content),
  transform: (source, { rules }, job) => applyRules(rules, new Draft(source, job), job),
};

/** Gives a promise only if a rule does. */
function applyRules(rules: readonly Rule[], draft: Draft, job: Job): Source | Promise<Source> {
  for (const [index, rule] of rules.entries()) {
    const edits = rule.findEdits(draft, job);
    if (edits instanceof Promise) {
      return edits.then((found) => {
        apply(rule, found, draft, job);
        return applyRules(rules.slice(index + 1), draft, job);
      });
    }
    apply(rule, edits, draft, job);
  }
  return draft.finish();
}

function apply(rule: Rule, edits: Edit[], draft: Draft, job: Job): void {
  const before = draft.text;
  // A replacement that equals what it replaces still depends on its text.
  if (edits.length > 0) job.dependsOn('options');
  draft.edit(edits);
  if (rule.strictName && draft.text === before) {
    throw new VariantError(
      `Replace failed (strict mode): replacing ${rule.strictName} changed nothing. ` +
        'Correct the search, narrow the rule with include, or turn strict off.',
    );
  }
}
