import fs from 'node:fs';
import path from 'node:path';
import { featureQuery, parseFeatureQuery } from '../../plugins/lodash-features/featureQuery';
import {
  isKnownVersion,
  unknownVersionMessage,
  type LodashFile,
} from '../../plugins/lodash-features/lodashFile';
import type { LodashFeaturesOptions } from '../../plugins/lodash-features/schema';
import { featuresOff, Slimming } from '../../plugins/lodash-features/slimming';
import { standInCode } from '../../plugins/lodash-features/standInCode';
import { standInFor } from '../../plugins/lodash-features/standIns';
import { getOrCreate } from '../../shared/objects';
import { allowRedirects, rememberRedirects } from './internals';
import { askedBy, askersOf, fileOf } from './modules';
import type { Plugin } from './plugin';
import type { Context, ResolvedId, Rollup } from './types';

const NAME = 'lodashFeatures';

/** Other plugins tell a script by the end of its id. */
const ENDING = '&lang.js';

type Package = Omit<LodashFile, 'name'>;

const read = (file: string): string => fs.readFileSync(file, 'utf8');

const parseId = (id: string): ReturnType<typeof parseFeatureQuery> =>
  id.endsWith(ENDING) && !id.includes('\0') ? parseFeatureQuery(id.slice(0, -ENDING.length)) : undefined;

/** Leaves the features that an app does not use out of the lodash methods that it imports. */
export function lodashFeatures(options: LodashFeaturesOptions = {}): Plugin {
  const off = featuresOff(options, NAME);
  let root = process.cwd();
  let slimming: Slimming;
  const packages = new Map<string, Package | false>();
  const warned = new Set<string>();

  /** Only the files at the top of the package are ever slimmed. */
  function lodashFileAt(file: string): LodashFile | undefined {
    const { dir, name } = path.parse(file);
    const found = getOrCreate(packages, dir, () => lodashIn(dir));
    return found ? { ...found, name } : undefined;
  }

  function slim(context: Context, found: ResolvedId, importer: string): ResolvedId {
    const isPlainFile = !found.external && path.isAbsolute(found.id) && /^[^?]*\.js$/.test(found.id);
    const file = isPlainFile && lodashFileAt(path.normalize(found.id));
    if (!file) return found;
    const offered = slimming.featuresOffered(file, fileOf(importer) ?? '', parseId(importer)?.off ?? []);
    if (offered.length === 0) return found;
    if (isKnownVersion(file)) {
      const changing = slimming.featuresThatChange(file, offered);
      return changing.length === 0 ? found : { ...found, id: found.id + featureQuery(changing) + ENDING };
    }
    if (!warned.has(file.folder)) context.warn(unknownVersionMessage(file, NAME));
    warned.add(file.folder);
    return found;
  }

  const plugin: Rollup.Plugin & { apply: 'build'; configResolved(config: { root: string }): void } = {
    name: NAME,
    // Vite's dev server bundles dependencies without the app's plugins.
    apply: 'build',
    configResolved: (config) => void (root = path.resolve(config.root)),
    options: { order: 'post', handler: (input) => allowRedirects(input, NAME, off.join()) },

    buildStart() {
      rememberRedirects(this, off.join());
      slimming = new Slimming(root, off, read);
      packages.clear();
      warned.clear();
    },

    resolveId: {
      order: 'pre',
      async handler(source, importer, given) {
        if (!importer || source.includes('\0') || askersOf(given).includes(NAME)) return null;
        if (parseId(source)) return source;
        if (!source.includes('lodash') && !parseId(importer)) return null;
        const found = await this.resolve(source, importer, askedBy(NAME, given));
        return found && slim(this, found, importer);
      },
    },

    load(id) {
      const slimmed = parseId(id);
      const file = slimmed && lodashFileAt(path.normalize(slimmed.file));
      if (!file) return null;
      return standInFor(file.name, slimmed.off)
        ? standInCode(file.name, file.packageName, NAME)
        : read(slimmed.file);
    },
  };
  return plugin;
}

function lodashIn(folder: string): Package | false {
  const manifest = path.join(folder, 'package.json');
  if (!folder.includes('lodash') || !fs.existsSync(manifest)) return false;
  const { name, version } = JSON.parse(read(manifest)) as { name?: string; version: string };
  return (name === 'lodash' || name === 'lodash-es') && { packageName: name, version, folder };
}
