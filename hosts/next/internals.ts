// All that is relied on beyond Next.js's documented interface. Each says what happens where it is missing.
import fs from 'node:fs';
import path from 'node:path';
import type { WebpackConfigContext } from 'next/dist/server/config-shared';
import { OwnFolder } from '../../shared/write';
import { unlessAbsent } from '../../variants';
import { namesBelow } from './onDisk';

/** Next.js sets this before it loads the config. Missing: the build fails, as nothing was compiled through the variant. */
export const usesTurbopack = (): boolean => Boolean(process.env.TURBOPACK);

/** No flag chose it. Missing: no warning that Turbopack ignores a `webpack` function. */
export const isTurbopackByDefault = (): boolean => process.env.TURBOPACK === 'auto';

/** It renders what an earlier command compiled. Missing: what it renders is not audited. */
export const onlyRenders = (): boolean =>
  process.argv.some((word) => /^(?:--experimental-build-mode=)?generate$/.test(word));

/**
 * `next start` loads the config with no variant, so on webpack this option cannot be set until a compiler is made.
 * Missing: the server takes packages as they are installed, and the build fails for each that the variant changes.
 */
export const bundlePackages = ({ config }: WebpackConfigContext): void =>
  void (config.bundlePagesRouterDependencies = true);

/**
 * Next.js renders in processes that it starts after it has compiled, with our `NODE_OPTIONS`. Some versions keep only
 * the last `--require`, so a user's own is left alone. Missing: the audit does not know what a page has read.
 */
export function noteReadsOfWorkers(): void {
  const { NODE_OPTIONS = '' } = process.env;
  if (/(?:^|\s)(?:--require|-r)\b/.test(NODE_OPTIONS)) return;
  process.env.NODE_OPTIONS =
    `${NODE_OPTIONS} --require ${JSON.stringify(path.join(__dirname, 'noteReads.js'))}`.trim();
}

/** sass-loader tells implementations apart by this. Missing: it refuses ours. */
export const SASS_INFO = 'dart-sass\tthrough variant-loaders';

/** Beside these, the build folder holds caches, types, logs and the dev server's files. Any other name is not audited. */
const DEPLOYED =
  /^(?:server|static|standalone|BUILD_ID|(?:.*-manifest|.*\.nft|required-server-files|export-\w+)\.js(?:on)?)$/;

/** What a compiler writes, as opposed to what is rendered or copied later. Another name is audited twice. */
export const COMPILED = /^(?:standalone\/.*?\/)?(?:static\/|server\/(?!.*\.(?:html|rsc|body|json)$))/;

export const deployedIn = (distDir: string): string[] =>
  (unlessAbsent(() => fs.readdirSync(distDir)) ?? []).filter((name) => DEPLOYED.test(name));

const readJson = <T>(file: string): T | undefined =>
  unlessAbsent(() => JSON.parse(fs.readFileSync(file, 'utf8')) as T);

/** Where an export was written. Missing: the folder that the documentation gives. */
export function exportFolderOf(folder: string, distDir: string, configured = 'out'): string {
  return path.resolve(
    folder,
    readJson<{ outDirectory: string }>(path.join(distDir, 'export-detail.json'))?.outDirectory ?? configured,
  );
}

/**
 * Next.js keeps the results of `unstable_cache` from build to build, and would render another variant's into pages.
 * Missing, or under another name: it does so, unless `forbid.text` stops it.
 */
export function forgetOtherVariantsData(distDir: string, key: string): void {
  const cache = new OwnFolder(path.join(distDir, 'cache'));
  if (unlessAbsent(() => fs.readFileSync(path.join(cache.path, 'variant-key'), 'utf8')) === key) return;
  cache.remove('fetch-cache');
  cache.write('variant-key', { content: key });
}

/**
 * The files that routes may read when they run, from the `.nft.json` lists that hosting platforms deploy by.
 * `isUnlisted` takes files off those lists. Missing: a file that the server reads as it is written goes unnoticed.
 */
export function listServerFiles(
  distDir: string,
  isUnlisted: (file: string) => boolean = () => false,
): string[] {
  const server = new OwnFolder(path.join(distDir, 'server'));
  const listed = namesBelow(server.path)
    .filter((name) => name.endsWith('.nft.json'))
    .flatMap((name) => {
      const list = readJson<{ files: string[] }>(path.join(server.path, name))!;
      const pathOf = (one: string): string => path.resolve(server.path, name, '..', one);
      const files = list.files.filter((one) => !isUnlisted(pathOf(one)));
      if (files.length < list.files.length)
        server.write(name, { content: JSON.stringify({ ...list, files }) });
      return files.map(pathOf);
    });
  return [...new Set(listed)].sort();
}
