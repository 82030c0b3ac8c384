import { canonicalPath } from '../../variants/layers/folders';
import type { VariantOptions } from '../../variants/config/choice/schema';
import { throwAll } from '../../variants/build/diagnostics';
import { openForHost, type OpenedVariant } from '../../variants/openForHost';
import { listRoutes } from './listRoutes';
import { findPublicChanges } from './publicFolder';
import { findRouteProblems } from './routes';
import { diagnoseTraces } from './traces';
import { findUnparsedRoutes } from './turbopack/unparsedRoutes';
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
  const routes = listRoutes(view, folder, config.pageExtensions);
  const problems = findRouteProblems(view, routes);
  if (config.output !== 'export') problems.push(...findPublicChanges(view, folder));
  throwAll(problems);
  // Turbopack has the last word, and the dev server goes on serving the other routes.
  if (process.env.TURBOPACK)
    for (const { message } of findUnparsedRoutes(view, routes.withSettings)) warn(message);

  const isDev = process.env.NODE_ENV === 'development';
  if (config.output === 'export' && isDev && findPublicChanges(view, folder).length > 0)
    warn(
      `next dev serves public/ as it is on disk. Only the export has the files of variant "${view.name}".`,
    );
  return { ...opened, folder, config, options };
}
