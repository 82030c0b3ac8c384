import path from 'node:path';
import { getOrCreate } from '../../shared/objects';
import { validateOptions } from '../../shared/options/validateOptions';
import { appFiles } from './appFiles';
import { ImportGraph } from './importGraph';
import { isKnownVersion, type LodashFile } from './lodashFile';
import { featuresOffFor, isIndex } from './methods';
import { FEATURES, schema, type Feature, type LodashFeaturesOptions } from './schema';

/** Checks the options, and gives the features that they leave off. */
export function featuresOff(options: LodashFeaturesOptions, plugin: string): Feature[] {
  const features = validateOptions(schema, options, plugin);
  return FEATURES.filter((feature) => !features[feature]);
}

/** Decides which features each import of lodash goes without. Knows no bundler. */
export class Slimming {
  private readonly graphs = new Map<string, ImportGraph>();
  private readonly isAppFile: (file: string) => boolean;

  constructor(
    context: string,
    private readonly off: readonly Feature[],
    private readonly read: (file: string) => string,
  ) {
    this.isAppFile = appFiles(context);
  }

  /** The features that the importer can do without. `issuerOff` is what the importer's own query says. */
  featuresOffered(file: LodashFile, issuer: string, issuerOff: readonly Feature[]): readonly Feature[] {
    if (!issuer) return [];
    if (!issuer.startsWith(file.folder + path.sep)) {
      if (!this.isAppFile(issuer)) return [];
      return isKnownVersion(file) ? featuresOffFor(file.name, this.off) : this.off;
    }
    return isIndex(path.basename(issuer, '.js')) ? featuresOffFor(file.name, issuerOff) : issuerOff;
  }

  featuresThatChange(file: LodashFile, off: readonly Feature[]): readonly Feature[] {
    const isMonolith = file.packageName === 'lodash' && file.name === 'lodash';
    if (isIndex(file.name)) return isMonolith ? [] : off;
    const graph = getOrCreate(
      this.graphs,
      `${file.folder}@${file.version}`,
      () => new ImportGraph(file.folder, this.read),
    );
    return graph.featuresThatChange(file.name, off);
  }
}
