import path from 'node:path';
import { fixedStartOf, globFromRoot } from '../../shared/files/globs';
import { toList } from '../../shared/objects';
import { JSON_FILE, splitRequest, textFilterOf, type FileRecord, type Pipeline } from '../../variants';
import { pathOfResource } from '../../plugins/modules';
import { NAME, type Compiler, type RuleSetCondition } from '../../plugins/module-swap/rspack/types';

/** The loader takes no options, which would have to survive being written into a request. */
export interface Attached {
  variantLoaders: { pipeline: Pipeline; onResult: (record: FileRecord) => void };
}

export const LOADER = path.join(__dirname, 'loader.js');

const IN_REQUEST = /[\\/]hosts[\\/]rspack[\\/]loader\.js!/;
const DEPENDENCY = /[\\/]node_modules[\\/]/;

/** Runs the variant's steps before all other loaders. The conditions are ones that Rspack can test natively. */
export function addLoader(compiler: Compiler, attached: Attached['variantLoaders']): void {
  const { pipeline } = attached;
  const byName = namesThatNeedSteps(pipeline);
  compiler.options.module.rules.push({
    resource: filesInReach(pipeline),
    // A rule in `oneOf` does not inherit `enforce`.
    oneOf: [
      ...(byName.length > 0
        ? [{ enforce: 'pre' as const, resource: byName, use: [{ loader: LOADER }] }]
        : []),
      { enforce: 'pre', use: [{ loader: LOADER, codeFilter: textFilterOf(pipeline) }] },
    ],
  });

  // Rules miss these, and css-loader copies only as many loaders into an `@import` as `importLoaders` says.
  new compiler.rspack.NormalModuleReplacementPlugin(/(?:^|!=!)[-!]!/, (data) => {
    if (IN_REQUEST.test(data.request)) return;
    const { loaders } = splitRequest(data.request);
    data.request = `${loaders}${LOADER}!${data.request.slice(loaders.length)}`;
  }).apply(compiler);

  compiler.hooks.compilation.tap(NAME, (compilation) => {
    const { loader } = compiler.rspack.NormalModule.getCompilationHooks(compilation);
    loader.tap(NAME, (context) => void Object.assign(context, { variantLoaders: attached }));
  });
}

/** The loader lets through what the variant does not cover, so this may say too much. */
function filesInReach(pipeline: Pipeline): RuleSetCondition {
  const { variant, root, overlays, fileRules } = pipeline;
  const own = { not: DEPENDENCY };
  const places = [
    root,
    ...overlays.layers.map(({ to }) => to),
    ...fileRules.map(({ original }) => original),
    ...toList(variant.include).map(String),
  ];
  const mayReachPackages =
    places.some((place) => place.includes('node_modules')) ||
    fileRules.some(({ original }) => !fixedStartOf(original)) ||
    toList(variant.include).some((pattern) => typeof pattern !== 'string' || !fixedStartOf(pattern));
  const isCovered = (file: string): boolean => pipeline.usesFor(pathOfResource(file)).length > 0;
  return mayReachPackages ? { or: [own, isCovered] } : own;
}

/** Files that a step may change whatever they hold. */
function namesThatNeedSteps({ variant, root, fileRules, merges }: Pipeline): (string | RegExp)[] {
  return [
    ...fileRules.map(({ original }) => path.resolve(root, fixedStartOf(globFromRoot(original, root)))),
    ...(merges.isEmpty ? [] : [JSON_FILE]),
    ...(variant.sassAssets ? [/\.s[ac]ss$/i] : []),
  ];
}
