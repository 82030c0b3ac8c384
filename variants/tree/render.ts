import type { LoaderName } from '../../loaders/aliases';
import { resolveDirectives } from '../../loaders/ifdef/resolveDirectives';
import type { Settings } from '../../loaders/ifdef/settings';
import { Draft } from '../../shared/steps/draft';
import type { VariantError } from '../../shared/errors';
import type { Job, Source } from '../../shared/steps/job';
import { nameOfSource, type Step } from '../../shared/steps/step';
import { describeObstacle } from '../../shared/files/obstacle';
import { relativePath } from '../../shared/files/paths';
import type { View } from '../view';
import { removeDeadText } from '../../loaders/ifdef/removeDeadText';
import { problemOf, type Problem } from './problems';

export const missingReplacement = (view: View, file: string): string =>
  `The replacement ${relativePath(view.root, view.contentOf(file))} does not exist. Create it, or correct files.`;

/**
 * A module's source for people to read: in its own encoding, with directives' lines removed and the `loaders` applied.
 * Undefined after a mistake.
 */
export function render(
  view: View,
  file: string,
  loaders: LoaderName[],
  problems: Problem[],
  remove = removeDeadText,
): Source | undefined {
  const { disk, pipeline } = view;
  const origin = view.contentOf(file);
  if (!disk.isFile(origin)) {
    const message = describeObstacle(origin, view.root) ?? missingReplacement(view, file);
    problems.push({ severity: 'error', file, message });
    return undefined;
  }
  const job: Partial<Job> = {
    keepsEncoding: () => true,
    warn: (warning) => problems.push(problemOf('warning', origin, warning)),
  };
  const removeDirectives =
    (ifdef: Step): Step =>
    (source, job) =>
      ifdef.concerns?.(source.content) === false
        ? source
        : withoutDirectives(source, pipeline.ifdef(), job, remove);
  try {
    return view.run(file, {
      source: view.sourceOf(origin),
      job,
      adapt: (step, name) =>
        name === 'ifdef' ? removeDirectives(step) : loaders.includes(name) ? step : undefined,
    });
  } catch (error) {
    problems.push(problemOf('error', origin, error));
    return undefined;
  }
}

function withoutDirectives(
  source: Source,
  settings: Settings,
  job: Job,
  remove: typeof removeDeadText,
): Source {
  const draft = new Draft(source, job);
  const listener = {
    warn: (warning: VariantError) => job.warn(warning),
    onOutsideInfluence: () => job.dependsOn('outside'),
  };
  const { dead } = resolveDirectives(draft.text, settings, listener, nameOfSource(source, job));
  draft.edit(remove(draft.text, dead, source.origin));
  const prefixes = settings.uncomment ? [...draft.text.matchAll(settings.uncomment)] : [];
  draft.edit(
    prefixes.map(({ 0: found, index }) => ({
      start: index + found.search(/\S/),
      end: index + found.length,
      text: '',
    })),
  );
  return draft.finish();
}
