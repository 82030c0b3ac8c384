import { Draft } from '../../shared/steps/draft';
import type { BranchNote, Job, Source } from '../../shared/steps/job';
import { nameOfSource, type LoaderDefinition } from '../../shared/steps/step';
import type { Listener } from './decideBranch';
import { mayHoldDirectives } from './mayHoldDirectives';
import { isMarkdown, removeDeadText } from './removeDeadText';
import { resolveDirectives } from './resolveDirectives';
import { schema, type IfdefOptions } from './schema';
import { scrubMap } from './scrubMap';
import { createSettings, type Settings } from './settings';
import { upgradeOptions, type OlderSettings } from './upgradeOptions';

export const ifdef: LoaderDefinition<IfdefOptions & OlderSettings, Settings, IfdefOptions> = {
  schema,
  role: 'strip',
  // ifdef-loader also splits its query at commas.
  querySeparator: /&|,(?=[+-]?[\w$-]+(?:\[\])?=|[+-][A-Za-z_$])/,
  upgrade: upgradeOptions,
  prepare: createSettings,
  concerns: mayHoldDirectives,
  transform: resolve,
};

export function resolve(source: Source, settings: Settings, job: Job): Source {
  const draft = new Draft(source, job);
  const before = draft.text;
  const listener: Listener = {
    warn: (warning) => draft.warn(warning),
    onOutsideInfluence: () => job.dependsOn('outside'),
  };
  const name = nameOfSource(source, job);
  const { text, dead, branches, hasLookalikes, blankAlike } = resolveDirectives(
    before,
    settings,
    listener,
    name,
  );
  if (hasLookalikes) job.dependsOn('options');
  for (const branch of job.keepsNotes || settings.verbose ? branches() : []) {
    job.note(branch);
    if (settings.verbose) job.log(describe(branch, name));
  }
  if (dead.length > 0 || text !== before)
    draft.overwrite(text, (map) => scrubMap(map, before, text, blankAlike));
  if (isMarkdown(source.origin)) draft.edit(removeDeadText(before, dead, source.origin));
  return draft.finish();
}

const describe = ({ line, directive, condition, taken }: BranchNote, file = ''): string =>
  `${file}:${line} ${directive} ${condition} is ${taken ? 'kept' : 'dropped'}`;
