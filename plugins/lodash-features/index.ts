import path from 'node:path';
import type { Compilation, Compiler, NormalModule } from 'webpack';
import { VariantError } from '../../shared/errors';
import { requireWebpack5 } from '../requireWebpack5';
import { parseFeatureQuery } from './featureQuery';
import { unknownVersionMessage } from './lodashFile';
import type { Feature, LodashFeaturesOptions } from './schema';
import { Slimmer } from './slimmer';
import { featuresOff } from './slimming';
import { standInFor } from './standIns';

const NAME = 'LodashFeaturesPlugin';

/** A file of lodash, and the module that took its place. */
export type LodashMatch = [original: string, replacement: string];

/** Leaves the features that an app does not use out of the lodash methods that it imports. */
export class LodashFeaturesPlugin {
  private readonly off: readonly Feature[];
  /** For each compiler, the stand-ins of its latest build. */
  private readonly builds: { standIns: string[] }[] = [];

  constructor(options: LodashFeaturesOptions = {}) {
    this.off = featuresOff(options, NAME);
  }

  /** The files that were replaced in the latest build of each compiler, sorted. */
  get matches(): LodashMatch[] {
    const resources = new Set(this.builds.flatMap((build) => build.standIns));
    return [...resources].sort().map((resource) => [parseFeatureQuery(resource)!.file, resource]);
  }

  apply(compiler: Compiler): void {
    requireWebpack5(compiler, NAME);
    const slimmer = new Slimmer(compiler, this.off);
    const latest = { standIns: [] as string[] };
    this.builds.push(latest);

    // Not child compilations: a loader's cached result would hide a change of features from them.
    compiler.hooks.thisCompilation.tap(NAME, (compilation, { normalModuleFactory }) => {
      normalModuleFactory.hooks.afterResolve.tap(NAME, (data) => slimmer.redirect(data, compilation));
      // Here it is known which modules ship, and none is concatenated yet.
      compilation.hooks.afterChunks.tap(NAME, () => {
        const resources = shippedResources(compilation);
        latest.standIns = resources.filter(isStandIn);
        const unknown = resources.flatMap((resource) => slimmer.ofUnknownVersion.get(resource) ?? []);
        for (const message of new Set(unknown.map((file) => unknownVersionMessage(file, NAME))))
          compilation.warnings.push(new VariantError(message));
      });
    });
  }
}

const shippedResources = ({ modules, chunkGraph }: Compilation): string[] =>
  [...modules]
    .filter((module) => chunkGraph.getNumberOfModuleChunks(module) > 0)
    .flatMap((module) => (module as Partial<NormalModule>).resource ?? []);

function isStandIn(resource: string): boolean {
  const slimmed = parseFeatureQuery(resource);
  return Boolean(slimmed && standInFor(path.basename(slimmed.file, '.js'), slimmed.off));
}
