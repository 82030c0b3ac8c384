import type { Compiler } from 'webpack';
import { loaderPath } from '../../loaders/aliases';
import { isCacheLoader } from '../../shared/bundler/neighbours';
import { ROOT_KEY } from '../../shared/steps/step';
import type { LoaderUse, Pipeline } from '../../variants/view/pipeline';
import { pathOfResource, PLUGIN_NAME } from './modules';

const IDENT = 'variant-loaders-';
const IN_REQUEST = new RegExp(`(?<=^|!)[^!]*\\?\\?${IDENT}[^!]*!`, 'g');

// Another copy of this package may ask.
const VARIANT = Symbol.for('variant-loaders.variant');

/** The variant whose loaders a compiler has been given. */
export const variantOf = (compiler: Compiler): string | undefined =>
  Reflect.get(compiler, VARIANT) as string | undefined;

export const isOfVariant = ({ ident }: { ident?: string | null }): boolean =>
  ident?.startsWith(IDENT) === true;

interface Item {
  loader: string;
  ident: string;
  options: object;
}

/**
 * Gives each module the variant's loaders, to run before all others. Rules would miss a request that starts with `-!`
 * or `!!`, and css-loader copies only as many loaders into an `@import` as `importLoaders` says.
 */
export function addLoaders(compiler: Compiler, pipeline: Pipeline): void {
  Reflect.set(compiler, VARIANT, pipeline.variant.name);
  const root = pipeline.isRootAt(compiler.context) ? undefined : { [ROOT_KEY]: pipeline.root };
  const itemOf = ({ name, id, options }: LoaderUse): Item => ({
    loader: loaderPath(name),
    ident: IDENT + id,
    options: { ...options, ...root },
  });
  const items = new Map(pipeline.uses.map((use) => [use, itemOf(use)]));
  // It matches nothing. webpack looks here for the options of loaders that style-loader has written into a request.
  compiler.options.module.rules.push({ enforce: 'pre', resource: () => false, use: [...items.values()] });

  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, (factory) => {
    factory.hooks.afterResolve.tap({ name: PLUGIN_NAME, stage: 1000 }, ({ createData }) => {
      const { loaders, resource, request } = createData;
      if (!loaders || !resource || !request) return;
      const uses = pipeline.usesFor(pathOfResource(resource)).reverse();
      if (uses.length === 0) return;
      // cache-loader would answer for our loaders, and knows nothing of the variant.
      const others = loaders.filter((one) => !isOfVariant(one) && !isCacheLoader(one.loader));
      createData.loaders = [...others, ...uses.map((use) => ({ ...items.get(use)! }))];

      // The request is the module's key in the cache. Without the loaders that only some variants have, it is the same
      // in all of them, and the core decides from the result whether to rebuild.
      const inKey = uses.filter(({ name }) => name !== 'string-replace' && name !== 'filename-injector');
      const own = inKey.map((use) => `${items.get(use)!.loader}??${IDENT}${use.id}!`).join('');
      const end = request.endsWith(resource) ? request.length - resource.length : 0;
      const before = request.slice(0, end);
      createData.request = (before && before.replace(IN_REQUEST, '')) + own + request.slice(end);
    });
  });
}
