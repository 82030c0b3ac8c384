import { canonicalPath } from '../../variants/layers/folders';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { throwAll } from '../../variants/hosts/session';
import { openForHost, type OpenedVariant } from '../../variants/openForHost';
import { findPublicChanges } from './publicFolder';
import { findRouteProblems } from './routes';
import { diagnoseTraces } from './traces';
import type { NextConfig } from './types';
import { requireVersion } from './version';

/** A Next.js app as one variant. */
export interface App extends OpenedVariant {
  /** Holds next.config.js. */
  folder: string;
  /** As the user gave it. */
  config: NextConfig;
  options: VariantOptions;
}

export const warn = (message: string): void => console.warn(`VariantWarning: ${message}`);

/** Throws if the variant changes something that Next.js takes straight from the disk. */
export function openApp(config: NextConfig, options: VariantOptions, given: string): App {
  const folder = canonicalPath(given);
  requireVersion(folder);
  const opened = openForHost(options, folder);
  const view = opened.view.snapshot();
  throwAll(diagnoseTraces(view, []).errors);
  const problems = findRouteProblems(view, folder, config.pageExtensions);
  if (config.output !== 'export') problems.push(...findPublicChanges(view, folder));
  throwAll(problems);

  const isDev = process.env.NODE_ENV === 'development';
  if (config.output === 'export' && isDev && findPublicChanges(view, folder).length > 0)
    warn(
      `next dev serves public/ as it is on disk. Only the export has the files of variant "${view.name}".`,
    );
  return { ...opened, folder, config, options };
}
