import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { NextConfig } from 'next/types';
import { VariantError } from '../../shared/errors';
import { toList } from '../../shared/objects';
import {
  canonicalPath,
  errorsAmong,
  isDependency,
  openForHost,
  throwAll,
  VariantBuild,
  type OpenedVariant,
  type Refusals,
  type VariantOptions,
  type View,
} from '../../variants';
import { usesTurbopack } from './internals';
import { listRoutes } from './listRoutes';
import { namesInAnyLayer, refuseChanges } from './onDisk';
import { findRouteProblems, findUnparsedRoutes } from './routes';

/** A Next.js app as one variant. */
export interface App extends OpenedVariant {
  build: VariantBuild;
  /** Holds next.config.js. */
  folder: string;
  /** As the user gave it. */
  config: NextConfig;
  options: VariantOptions;
}

const NOT_ON_TURBOPACK: Refusals = {
  provide: 'Import the module, or run Next.js with --webpack.',
  sassAssets: 'Give the URLs in sassOptions.additionalData, or run Next.js with --webpack.',
};

export const warn = (message: string): void => console.warn(`VariantWarning: ${message}`);

/** Throws if the variant changes something that Next.js takes straight from the disk. */
export function openApp(config: NextConfig, options: VariantOptions, given: string): App {
  const folder = canonicalPath(given);
  requireVersion(folder);
  const opened = openForHost(options, folder);
  const host = usesTurbopack() ? { name: 'Turbopack', unsupported: NOT_ON_TURBOPACK } : { name: 'Next.js' };
  const build = new VariantBuild(opened, { ...host, root: folder });
  throwAll(errorsAmong(build.start(), warn));
  const { view } = build;
  const routes = listRoutes(view, folder, config.pageExtensions);
  throwAll([...findRouteProblems(view, routes), ...checkPublicFolder(view, folder, config)]);
  // Turbopack has the last word, and the dev server goes on serving the other routes.
  if (usesTurbopack()) for (const { message } of findUnparsedRoutes(view, routes.withSettings)) warn(message);
  return { ...opened, build, folder, config, options };
}

export const hasAdapter = (config: NextConfig): boolean =>
  Boolean(
    config.adapterPath ??
    Reflect.get(config.experimental ?? {}, 'adapterPath') ??
    process.env.NEXT_ADAPTER_PATH,
  );

/** Only an export has a copy of the folder, which can be made the variant's as the build ends. */
function checkPublicFolder(view: View, folder: string, config: NextConfig): VariantError[] {
  const top = path.join(folder, 'public');
  const refuse = (reason: string): VariantError[] =>
    refuseChanges(
      view,
      namesInAnyLayer(top, view).map((name) => path.join(top, name)),
      reason,
    );
  if (config.output !== 'export')
    return refuse(
      "it serves public/ as it is on disk. Import the file from a script, serve it from a route, or use output: 'export'.",
    );
  if (process.env.NODE_ENV !== 'development')
    return hasAdapter(config)
      ? refuse('it hands public/ to the deployment adapter as it is on disk. Import the file from a script.')
      : [];
  if (refuse('').length > 0)
    warn(
      `next dev serves public/ as it is on disk. Only the export has the files of variant "${view.name}".`,
    );
  return [];
}

/** Whether the variant may change files of installed packages. */
export function changesPackages({ variant, pipeline, root }: View): boolean {
  const { include, swaps = [], files = {}, forbid } = variant;
  const patterns = [
    ...toList(include),
    ...swaps.flatMap(({ file }) => file ?? []),
    ...Object.keys(files),
    ...toList(forbid?.files),
  ];
  return (
    patterns.some((pattern) => String(pattern).includes('node_modules')) ||
    pipeline.overlays.layers.some(({ from }) => isDependency(from, root))
  );
}

/** A package's file as the app in `folder` would find it. */
export function findInstalled(request: string, folder: string): string | undefined {
  try {
    return createRequire(path.join(folder, 'index.js')).resolve(request);
  } catch {
    return undefined;
  }
}

/** Older ones would pass over the hook that audits, or the conditions of Turbopack's rule. */
function requireVersion(folder: string): void {
  const manifest = findInstalled('next/package.json', folder);
  const version = manifest && (JSON.parse(fs.readFileSync(manifest, 'utf8')) as { version: string }).version;
  if (!version || version.localeCompare(usesTurbopack() ? '16' : '15.4', 'en', { numeric: true }) >= 0)
    return;
  throw new VariantError(
    `withVariant needs Next.js 16 with Turbopack, or 15.4 with webpack, and this is ${version}. Upgrade it, or use \`variant-loaders run\`.`,
  );
}
