import type { Compiler, RuleSetRule } from 'webpack';
import { loaderPath } from '../../loaders/aliases';
import { pathOfResource, PLUGIN_NAME } from './modules';
import type { LoaderUse, Pipeline } from './pipeline';

const IDENT = 'variant-loaders-';

/**
 * A module's request is its key in the cache. Without the loaders that only some variants have, the key is the same
 * in all of them, and the core decides from the result whether to rebuild.
 */
const OPTIONAL_LOADER = new RegExp(`(?<=^|!)[^!]*\\?\\?${IDENT}(?:strings|filename|placeholders)!`, 'g');

const itemOf = ({ name, id, options }: LoaderUse): { loader: string; ident: string; options: object } => ({
  loader: loaderPath(name),
  ident: IDENT + id,
  options,
});

export function addLoaders(compiler: Compiler, pipeline: Pipeline): void {
  const rules = pipeline.uses.map((use): RuleSetRule => ({
    enforce: 'pre',
    resource: use.appliesTo,
    use: [itemOf(use)],
  }));
  // Rules run from the last to the first.
  compiler.options.module.rules.push(...rules.reverse());

  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, (factory) => {
    factory.hooks.afterResolve.tap({ name: PLUGIN_NAME, stage: 1000 }, ({ createData }) => {
      const { loaders, resource, request } = createData;
      if (!loaders || !resource || !request) return;
      if (loaders.some(({ ident }) => ident?.startsWith(IDENT))) {
        createData.request = request.replace(OPTIONAL_LOADER, '');
        return;
      }
      // A request that starts with `-!` skips pre rules, and css-loader writes one for each @import.
      loaders.push(...pipeline.usesFor(pathOfResource(resource)).map(itemOf).reverse());
    });
  });
}
