import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../shared/errors';
import { catalogOf } from './config/catalog';
import { readChoice } from './config/choice';
import { sayDefault } from './config/choice/sayDefault';
import type { VariantOptions } from './config/choice/schema';
import { findConfig, loadConfig, type ConfigFile } from './config/loadConfig';
import type { VariantsConfig } from './config/schema';
import { Disk } from './files/disk';
import type { LinkOptions } from './layers/folders';
import { requireReportPath } from './report';
import { View } from './view';
import { Pipeline } from './view/pipeline';

export interface OpenedVariant {
  view: View;
  /** Undefined if the config was given as an object. */
  configFile?: ConfigFile;
  /** The absolute path of the report, if one is wanted. */
  reportFile?: string;
}

/** What a host starts from. `hostRoot` is the context unless the options name another. */
export function openForHost(
  options: VariantOptions | undefined,
  hostRoot: string,
  links?: LinkOptions,
): OpenedVariant {
  const { variant, report, ...place } = readChoice(options);
  const { root, config, configFile } = openConfig(place, hostRoot);
  const view = new View(new Pipeline(config, variant, root, links));
  if (variant === undefined && !config.applied) sayDefault(view.name);
  const reportFile =
    report &&
    path.resolve(
      root,
      report.replaceAll('[variant]', () => view.name),
    );
  if (reportFile) requireReportPath(reportFile);
  return { view, configFile, reportFile };
}

export interface OpenedVariants {
  /** They share one disk, which remembers what exists until it is told to forget. */
  views: View[];
  /** The one that the options or `VARIANT` name. `defaultVariant` names none. */
  named?: View;
  configFile?: ConfigFile;
}

/** For a host that works on all variants at once. */
export function openAllForHost(options: VariantOptions, hostRoot: string): OpenedVariants {
  const variant = options.variant ?? (process.env.VARIANT || undefined);
  const { root, config, configFile } = openConfig(options, hostRoot);
  const catalog = catalogOf(config);
  const name = variant === undefined ? undefined : catalog.choose(variant);
  const disk = new Disk(fs, root);
  const views = catalog.names.map((one) => new View(new Pipeline(config, one, root), disk));
  return { views, named: views.find((view) => view.name === name), configFile };
}

function openConfig(
  { config, context = '.' }: VariantOptions,
  hostRoot: string,
): { root: string; config: VariantsConfig; configFile?: ConfigFile } {
  const root = path.resolve(hostRoot, context);
  if (context !== '.' && !fs.statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new VariantError(`${root} is not a folder. Correct the context option.`);
  if (typeof config === 'object') return { root, config };
  const configFile = loadConfig(findConfig(config, root, 'the config option'));
  return { root, config: configFile.config, configFile };
}
