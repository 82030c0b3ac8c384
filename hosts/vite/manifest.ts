import path from 'node:path';
import { relativePath } from '../../shared/files/paths';
import { decodeLeniently } from '../../shared/text/encoding';
import type { VariantBuild } from '../../variants/build';
import type { Bundle } from '../rollup/types';
import type { BuildOptions } from './types';

/** A server or a framework looks a file up in Vite's manifest by its own path, whatever stands in for it. */
export function listOriginals(
  session: VariantBuild,
  bundle: Bundle,
  root: string,
  options: BuildOptions,
): void {
  const asset =
    options.manifest && bundle[options.manifest === true ? '.vite/manifest.json' : options.manifest];
  if (!asset || asset.type !== 'asset') return;
  const manifest = JSON.parse(decodeLeniently(Buffer.from(asset.source))) as Record<string, object>;
  const keyOf = (name: string): string => relativePath(root, path.resolve(session.view.root, name));
  const added = session.ledger.replacements().flatMap(({ from, to }) => {
    const [src, entry] = [keyOf(from), to && manifest[keyOf(to)]];
    return entry && !manifest[src] && session.view.router.has(path.resolve(root, src))
      ? [[src, { ...entry, src }]]
      : [];
  });
  if (added.length > 0) asset.source = JSON.stringify({ ...manifest, ...Object.fromEntries(added) }, null, 2);
}
