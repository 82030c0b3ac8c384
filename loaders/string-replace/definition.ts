import { Draft } from '../../shared/steps/draft';
import { VariantError } from '../../shared/errors';
import type { LoaderDefinition } from '../../shared/steps/step';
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
  transform(source, { rules }, job) {
    const draft = new Draft(source, job);
    for (const rule of rules) {
      const before = draft.text;
      const edits = rule.findEdits(before, job);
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
    return draft.finish();
  },
};
