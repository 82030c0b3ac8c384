import type { LoaderName } from '../loaders/aliases';
import { resolveDirectives } from '../loaders/ifdef/resolveDirectives';
import type { Settings } from '../loaders/ifdef/settings';
import { Draft } from '../shared/draft';
import type { VariantError } from '../shared/errors';
import { createJob, type Job, type Source } from '../shared/job';
import { relativePath } from '../shared/paths';
import type { Findings } from './findings';
import type { View } from './project/view';
import { removeDeadText } from './removeDeadText';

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
  findings: Findings,
): Source | undefined {
  const { disk, pipeline } = view;
  const origin = view.contentOf(file);
  if (!disk.isFile(origin)) {
    findings.add('error', { file }, missingReplacement(view, file));
    return undefined;
  }
  const job = createJob(file, view.root, {
    keepsEncoding: () => true,
    warn: (warning) => findings.addError('warning', origin, warning),
  });
  try {
    let source: Source = { content: disk.read(origin), origin };
    for (const use of pipeline.usesFor(file)) {
      if (use.name === 'ifdef') source = withoutDirectives(source, view.ifdef, job);
      else if (loaders.includes(use.name)) source = pipeline.stepOf(use)(source, job) as Source;
    }
    return source;
  } catch (error) {
    findings.addError('error', origin, error);
    return undefined;
  }
}

function withoutDirectives(source: Source, settings: Settings, job: Job): Source {
  const draft = new Draft(source, job);
  const listener = { warn: (warning: VariantError) => job.warn(warning), onOutsideInfluence: () => {} };
  draft.edit(removeDeadText(draft.text, resolveDirectives(draft.text, settings, listener).dead));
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
