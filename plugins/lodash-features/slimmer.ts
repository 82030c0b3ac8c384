import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler, NormalModule, ResolveData } from 'webpack';
import { getOrCreate } from '../../shared/objects';
import { appFiles } from './appFiles';
import { featureQuery, parseFeatureQuery } from './featureQuery';
import { ImportGraph } from './importGraph';
import { isKnownVersion, lodashFileOf, type LodashFile } from './lodashFile';
import { featuresOffFor, isIndex } from './methods';
import type { Feature } from './schema';
import { standInFor } from './standIns';

const STAND_IN_LOADER = path.join(__dirname, 'standInLoader.js');

/** Points one compiler's imports of lodash at slimmed modules. */
export class Slimmer {
  /** By resource. Kept between builds, since watch mode does not resolve an unchanged import again. */
  readonly ofUnknownVersion = new Map<string, LodashFile>();
  private readonly graphs = new Map<string, ImportGraph>();
  private readonly isAppFile: (file: string) => boolean;

  constructor(
    private readonly compiler: Compiler,
    private readonly off: readonly Feature[],
  ) {
    this.isAppFile = appFiles(compiler.context);
  }

  redirect(data: ResolveData, compilation: Compilation): void {
    const file = lodashFileOf(data);
    const offered = file ? this.featuresOffered(file, data, compilation) : [];
    if (!file || offered.length === 0) return;

    const { createData } = data;
    if (!isKnownVersion(file)) {
      this.ofUnknownVersion.set(createData.resource!, file);
      return;
    }
    this.ofUnknownVersion.delete(createData.resource!);
    const off = this.featuresThatChange(file, offered);
    if (off.length === 0) return;

    const query = featureQuery(off);
    createData.resource += query;
    createData.request += query;
    createData.userRequest += query;
    if (!standInFor(file.name, off)) return;
    // Last in the list, so that the project's own loaders get the stand-in.
    createData.loaders = [...createData.loaders!, { loader: STAND_IN_LOADER, options: file.packageName }];
    createData.request = `${STAND_IN_LOADER}!${createData.request}`;
  }

  /** The features that the importer can do without. */
  private featuresOffered(file: LodashFile, data: ResolveData, compilation: Compilation): readonly Feature[] {
    const { issuer } = data.contextInfo;
    if (!issuer) return [];
    if (!issuer.startsWith(file.folder + path.sep)) {
      if (!this.isAppFile(issuer)) return [];
      return isKnownVersion(file) ? featuresOffFor(file.name, this.off) : this.off;
    }
    // The issuer's path lacks the query.
    const parent = compilation.moduleGraph.getParentModule(data.dependencies[0]!) as NormalModule | undefined;
    const off = parseFeatureQuery(parent?.resource ?? '')?.off ?? [];
    return isIndex(path.basename(issuer, '.js')) ? featuresOffFor(file.name, off) : off;
  }

  private featuresThatChange(file: LodashFile, off: readonly Feature[]): readonly Feature[] {
    const isMonolith = file.packageName === 'lodash' && file.name === 'lodash';
    if (isIndex(file.name)) return isMonolith ? [] : off;
    const graph = getOrCreate(
      this.graphs,
      `${file.folder}@${file.version}`,
      () => new ImportGraph(file.folder, (source) => this.read(source)),
    );
    return graph.featuresThatChange(file.name, off);
  }

  private read(file: string): string {
    const fileSystem = this.compiler.inputFileSystem;
    return (fileSystem?.readFileSync?.(file) ?? fs.readFileSync(file)).toString();
  }
}
