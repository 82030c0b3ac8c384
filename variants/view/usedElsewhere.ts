// A setting that several variants share may be there for code that this one drops. It is idle only if it fits nothing
// in the project as it is written.
import fs from 'node:fs';
import { leadsNowhere } from '../../shared/files/globs';
import { lazy } from '../../shared/libraries';
import { decodeLeniently } from '../../shared/text/encoding';
import { createWordFinder } from '../../shared/text/words';
import type { Variant } from '../config/resolveVariant';
import { unlessAbsent } from '../files/disk';
import { listFiles } from '../files/listFiles';
import { locateFolder } from '../layers/folders';
import type { Pipeline } from './pipeline';

/** As in `APP_NAME: 'Notes'`, where a config sets it. */
const AS_PROPERTY = /^['"]?\s*:/;
const AFTER_REQUEST_KEY = /\brequest['"]?\s*:\s*['"`]$/;

/** For settings that matched nothing in one build. It reads the project only if it is asked about one. */
export class UsedElsewhere {
  private readonly others = lazy(() => {
    const { catalog, variant } = this.pipeline;
    return catalog.names.filter((name) => name !== variant.name).map((name) => catalog.variant(name));
  });
  private readonly texts = lazy(() =>
    listFiles(this.pipeline.root)
      .filter((file) => this.pipeline.covers(file) && !/\.mdx?$/i.test(file))
      .map(textOf),
  );
  private readonly rules = lazy(
    () =>
      new Set<object>(
        this.others().flatMap(({ swaps = [], overlays = [], limits = [] }) => [
          ...swaps,
          ...overlays,
          ...limits,
        ]),
      ),
  );

  constructor(private readonly pipeline: Pipeline) {}

  /** Those of the keys of `strings` and `text` that are. `built` are the files that the build took. */
  keys(idle: string[], built: string[]): Set<string> {
    if (this.pipeline.config.applied) return new Set(idle);
    const has = ({ strings, text }: Variant, key: string): boolean =>
      (strings[key] ?? text?.[key]) !== undefined;
    const shared = idle.filter((key) => this.others().some((other) => has(other, key)));
    if (shared.length === 0) return new Set();
    const find = createWordFinder(shared);
    const inBuild = built.flatMap((file) => find(textOf(file)));
    const elsewhere = this.texts().flatMap((text) =>
      find(text).filter(({ end }) => !AS_PROPERTY.test(text.slice(end, end + 9))),
    );
    return new Set([...inBuild, ...elsewhere].map(({ word }) => word));
  }

  /** An entry of `files`. */
  file(original: string): boolean {
    const isShared = this.others().some(({ files }) => files?.[original] !== undefined);
    return isShared && !leadsNowhere(original, this.pipeline.root);
  }

  /** By its place in the variant's list. */
  readonly rule = (key: 'swaps' | 'overlays' | 'limits', index: number): boolean => {
    const { variant, root, overlays } = this.pipeline;
    const rule = variant[key]![index]!;
    // A tree's own imports were rewritten when it was made.
    if (this.pipeline.config.applied && 'request' in rule) return true;
    if (!this.rules().has(rule)) return false;
    if ('directory' in rule) return fs.existsSync(locateFolder(rule.directory, root));
    if ('from' in rule)
      return listFiles(overlays.layers[index]!.to).some((file) => fs.existsSync(overlays.originalOf(file)));
    if (typeof rule.file === 'string') return !leadsNowhere(rule.file, root);
    if (rule.file)
      return listFiles(root).some((file) =>
        this.pipeline.swaps.matchFile(file).some((one) => one.index === index),
      );
    return this.requests().has(index);
  };

  /** The `request` swaps that match a string in some file. */
  private readonly requests = lazy(() => {
    const strings = this.texts().flatMap((text) =>
      [...text.matchAll(/(?<=['"`])[^'"`\s]{1,300}(?=['"`])/g)]
        .filter(({ index }) => !AFTER_REQUEST_KEY.test(text.slice(Math.max(0, index - 20), index)))
        .map(([found]) => found),
    );
    const matched = [...new Set(strings)].flatMap((request) => this.pipeline.swaps.matchRequest(request));
    return new Set(matched.map(({ index }) => index));
  });
}

const textOf = (file: string): string =>
  unlessAbsent(() => (fs.statSync(file).isFile() ? decodeLeniently(fs.readFileSync(file)) : '')) ?? '';
