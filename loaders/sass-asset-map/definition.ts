import { Draft } from '../../shared/steps/draft';
import { escapeCss } from '../../shared/text/escape';
import type { Job } from '../../shared/steps/job';
import type { LoaderDefinition } from '../../shared/steps/step';
import { collectAssets, planAssets, type AssetSources } from './collectAssets';
import { schema, type SassAssetMapOptions } from './schema';

export const sassAssetMap: LoaderDefinition<SassAssetMapOptions, AssetSources> = {
  schema,
  role: 'inject',
  prepare: planAssets,
  transform(source, sources, job) {
    const syntax = syntaxOf(job);
    if (!syntax) return source;
    const pairs = [...collectAssets(sources, job)].map(
      ([name, url]) => `"${escapeCss(name)}": "${escapeCss(url)}"`,
    );
    const use = `@use "variant-loaders/assets" as * with ($assets: (${pairs.join(', ')}))`;
    const draft = new Draft(source, job);
    // The indented syntax allows one statement a line.
    draft.edit([{ start: 0, end: 0, text: syntax === 'scss' ? `${use};` : `${use}\n` }]);
    return draft.finish();
  },
};

/** A Vue style block has its language in the query, and is a stylesheet only once vue-loader has cut it out. */
function syntaxOf(job: Job): string | undefined {
  const own = /\.(s[ac]ss)$/i.exec(job.file);
  const block = /[?&]lang[=.](s[ac]ss)(?:&|$)/.exec(job.query);
  return (own ?? (block && job.isCompiled() ? block : null))?.[1]?.toLowerCase();
}
