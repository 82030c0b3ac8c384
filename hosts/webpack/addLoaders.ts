import type { Compiler } from 'webpack';
import { loaderPath } from '../../loaders/aliases';
import { isCacheLoader } from '../../shared/bundler/neighbours';
import { getOrCreate } from '../../shared/objects';
import { ROOT_KEY } from '../../shared/steps/step';
import type { LoaderUse, Pipeline } from '../../variants';
import { pathOfResource, PLUGIN_NAME } from '../../plugins/modules';

/** Part of each module's key. Change it when the modules in an earlier release's disk cache must not be used. */
const IDENT = 'variant-step-';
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

interface Chain {
  own: Item[];
  /** The end of the module's request. */
  keyEnd: string;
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

  const chainOf = (resource: string): Chain => {
    const uses = pipeline.usesFor(pathOfResource(resource)).reverse();
    // The request is the module's key in the cache. Without the loaders that only some variants have, it is the same
    // in all of them, and the core decides from the result whether to rebuild.
    const inKey = uses.filter(({ name }) => name !== 'string-replace' && name !== 'filename-injector');
    const prefix = inKey.map((use) => `${items.get(use)!.loader}??${IDENT}${use.id}!`).join('');
    return { own: uses.map((use) => items.get(use)!), keyEnd: prefix + resource };
  };
  // Asked for each import in each build.
  const chains = new Map<string, Chain>();

  compiler.hooks.normalModuleFactory.tap(PLUGIN_NAME, (factory) => {
    factory.hooks.afterResolve.tap({ name: PLUGIN_NAME, stage: 1000 }, ({ createData }) => {
      const { loaders, resource, request } = createData;
      if (!loaders || !resource || !request) return;
      const { own, keyEnd } = getOrCreate(chains, resource, () => chainOf(resource));
      if (own.length === 0) return;
      // cache-loader would answer for our loaders, and knows nothing of the variant.
      const others = loaders.filter((one) => !isOfVariant(one) && !isCacheLoader(one.loader));
      createData.loaders = [...others, ...own.map((item) => ({ ...item }))];
      createData.request = request.endsWith(resource)
        ? request.slice(0, -resource.length).replace(IN_REQUEST, '') + keyEnd
        : keyEnd.slice(0, -resource.length) + request;
    });
  });
}
