import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../shared/errors';
import { readChoice } from './config/choice';
import { sayDefault } from './config/choice/sayDefault';
import type { VariantOptions } from './config/choice/schema';
import { findConfig, loadConfig, type ConfigFile } from './config/loadConfig';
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
  const { config, variant, context = '.', report } = readChoice(options);
  const root = path.resolve(hostRoot, context);
  if (context !== '.' && !fs.statSync(root, { throwIfNoEntry: false })?.isDirectory())
    throw new VariantError(`${root} is not a folder. Correct the context option.`);
  const configFile =
    typeof config === 'object' ? undefined : loadConfig(findConfig(config, root, 'the config option'));
  const view = new View(new Pipeline(configFile?.config ?? (config as never), variant, root, links));
  if (variant === undefined) sayDefault(view.name);
  const reportFile =
    report &&
    path.resolve(
      root,
      report.replaceAll('[variant]', () => view.name),
    );
  if (reportFile) requireReportPath(reportFile);
  return { view, configFile, reportFile };
}
