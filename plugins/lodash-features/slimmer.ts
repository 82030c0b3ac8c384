import fs from 'node:fs';
import path from 'node:path';
import type { Compilation, Compiler, NormalModule, ResolveData } from 'webpack';
import { featureQuery, parseFeatureQuery } from './featureQuery';
import { isKnownVersion, lodashFileOf, type LodashFile } from './lodashFile';
import type { Feature } from './schema';
import { Slimming } from './slimming';
import { standInFor } from './standIns';

const STAND_IN_LOADER = path.join(__dirname, 'standInLoader.js');

/** Points one compiler's imports of lodash at slimmed modules. */
export class Slimmer {
  /** By resource. Kept between builds, since watch mode does not resolve an unchanged import again. */
  readonly ofUnknownVersion = new Map<string, LodashFile>();
  private readonly slimming: Slimming;

  constructor(compiler: Compiler, off: readonly Feature[]) {
    const read = (file: string): string =>
      (compiler.inputFileSystem?.readFileSync?.(file) ?? fs.readFileSync(file)).toString();
    this.slimming = new Slimming(compiler.context, off, read);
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
    const off = this.slimming.featuresThatChange(file, offered);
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

  private featuresOffered(file: LodashFile, data: ResolveData, compilation: Compilation): readonly Feature[] {
    // The issuer's path lacks the query.
    const parent = compilation.moduleGraph.getParentModule(data.dependencies[0]!) as NormalModule | undefined;
    const issuerOff = parseFeatureQuery(parent?.resource ?? '')?.off ?? [];
    return this.slimming.featuresOffered(file, data.contextInfo.issuer, issuerOff);
  }
}
