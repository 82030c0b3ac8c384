// On the server, Vite leaves installed packages to Node, which knows nothing of their overlays and swaps.
import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { toSlashes } from '../../shared/files/paths';
import { locateFolder, type View } from '../../variants';
import type { Vite } from './types';

/** The installed package that a path is in. */
export const packageOf = (file: string): string | undefined =>
  /.*node_modules\/((?:@[^/]+\/)?[^./][^/]*)/.exec(toSlashes(file))?.[1];

/** The installed packages whose files the variant replaces, and those through which the project reaches them. */
export function packagesToInline({ root, variant, pipeline }: View): Set<string> {
  const replaced = [
    ...pipeline.overlays.layers.map(({ from }) => path.relative(root, from)),
    ...(variant.swaps ?? []).flatMap(({ file }) => (typeof file === 'string' ? file : [])),
  ];
  const names = new Set(replaced.flatMap((file) => packageOf(file) ?? []));
  if (names.size === 0) return names;
  const importers = importersOfPackages(root);
  for (const name of names) for (const importer of importers.get(name) ?? []) names.add(importer);
  return names;
}

/** By package, those that depend on it. */
function importersOfPackages(root: string): Map<string, string[]> {
  const importers = new Map<string, string[]>();
  const folders = new Set([root]);
  for (const folder of folders) {
    const file = path.join(folder, 'package.json');
    if (!fs.existsSync(file)) continue;
    const manifest = JSON.parse(fs.readFileSync(file, 'utf8')) as Record<string, object | undefined>;
    const own = folder === root ? undefined : packageOf(folder);
    const all = {
      ...manifest.dependencies,
      ...manifest.peerDependencies,
      ...(folder === root && manifest.devDependencies),
    };
    // The tools themselves must stay with Node.
    for (const name of Object.keys(all).filter((one) => !/^(?:vite|vitest|@vitest\/.*)$/.test(one))) {
      folders.add(locateFolder(name, path.join(folder, 'node_modules')));
      if (own) importers.set(name, [...(importers.get(name) ?? []), own]);
    }
  }
  return importers;
}

export function requireInlined(
  view: View,
  names: ReadonlySet<string>,
  { resolve }: Vite.ResolvedEnvironmentOptions,
): void {
  const name = Array.isArray(resolve.external) && resolve.external.find((one) => names.has(one));
  if (!name) return;
  throw new VariantError(
    `Variant "${view.name}" replaces files that ${name} loads, but Vite's config keeps that package external, so the server would get the originals. Take it out of external.`,
  );
}

/** Outside a build, `require` is Node's own. */
export function requireNoRequire(view: View, file: string, code: string): void {
  if (!/\brequire\(/.test(code) || /^\s*(?:import|export)\b/m.test(code)) return;
  throw new VariantError(
    `This file is CommonJS, whose imports Vite leaves to Node on the server. It would not get the files that variant "${view.name}" ` +
      'replaces in installed packages. Import an ES module build of the package, or test a build of the app.',
  ).inFile(view.nameOf(file));
}
