// The folders that Next.js writes.
import fs from 'node:fs';
import path from 'node:path';
import { lazy } from '../../shared/libraries';
import { OwnFolder } from '../../shared/write';
import type { OutputFile } from '../../variants/audit/buildResult';
import { unlessAbsent } from '../../variants/files/disk';

/** Beside these, the build folder holds caches, types, logs and the dev server's files, which are not deployed. */
const DEPLOYED =
  /^(?:server|static|standalone|BUILD_ID|(?:.*-manifest|.*\.nft|required-server-files|export-\w+)\.js(?:on)?)$/;

/** The files and links below a folder, with `/`. */
export function namesBelow(folder: string): string[] {
  const entries = unlessAbsent(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries
    .filter(({ name }) => name !== 'node_modules')
    .flatMap((entry) =>
      entry.isDirectory()
        ? namesBelow(path.join(folder, entry.name)).map((inner) => `${entry.name}/${inner}`)
        : entry.name,
    )
    .sort();
}

const deployedIn = (distDir: string): string[] =>
  (unlessAbsent(() => fs.readdirSync(distDir)) ?? []).filter((name) => DEPLOYED.test(name));

export const namesInBuild = (distDir: string): string[] =>
  deployedIn(distDir).flatMap((top) =>
    top.includes('.') || top === 'BUILD_ID'
      ? top
      : namesBelow(path.join(distDir, top)).map((name) => `${top}/${name}`),
  );

/** Next.js empties the folder as a build starts, unless `cleanDistDir` is off. Then what is older than `since` is not ours. */
export function discardBuild(distDir: string, since?: number): void {
  const folder = new OwnFolder(distDir);
  if (since === undefined) return deployedIn(distDir).forEach((name) => folder.remove(name));
  for (const name of namesInBuild(distDir))
    if (fs.lstatSync(path.join(distDir, name)).ctimeMs >= since) folder.remove(name);
}

/** `root` is where the names in messages start. */
export const describeFile = (file: string, root: string): OutputFile => ({
  name: path.relative(root, file).replaceAll(path.sep, '/'),
  // A link may lead to a folder, or nowhere.
  content: lazy(() =>
    fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file) : Buffer.alloc(0),
  ),
});

export const readJson = <T>(file: string): T | undefined =>
  unlessAbsent(() => JSON.parse(fs.readFileSync(file, 'utf8')) as T);
