import path from 'node:path';
import { relativePath } from '../../shared/files/paths';
import type { Import } from '../imports/findImports';
import { findFile } from '../layers/findFile';
import { isPathRequest } from '../layers/folders';

const WRITTEN_EXTENSION = /\.(?:[cm]?[jt]sx?|css|s[ac]ss|less|styl)$/;

export const relativeRequest = (folder: string, target: string): string =>
  relativePath(folder, target).replace(/^(?!\.\.(?:\/|$))/, './');

/**
 * The relative request for `destination`, spelt so that the tools which took the written one take it too.
 * `wantsExtensions` is TypeScript's rule for Node's ES modules.
 */
export function spellImport(
  { request, isStyle }: Pick<Import, 'request' | 'isStyle'>,
  folder: string,
  destination: string,
  has: (destination: string) => boolean,
  wantsExtensions: boolean,
): string {
  const full = relativeRequest(folder, destination);
  const extension = /(?:\.d(?=\.[cm]?ts$))?\.[^./]*$/.exec(path.basename(full))?.[0] ?? '';
  const stem = full.slice(0, full.length - extension.length);
  const written = request.endsWith(extension) ? extension : (WRITTEN_EXTENSION.exec(request)?.[0] ?? '');
  const isTypeScript = /\.[cm]?tsx?$/.test(extension);
  const asCompiled = stem + extension.replace(/^(?:\.d)?\.([cm]?)tsx?$/, '.$1js');
  const spellings = [
    // A package's name or an alias shows nothing of what the tools need, and Node needs the extension.
    ...(written || isPathRequest(request) || isStyle ? [stem + written] : []),
    ...(isTypeScript ? (wantsExtensions ? [asCompiled] : [stem]) : []),
  ];
  return spellings.find((one) => findFile(path.resolve(folder, one), isStyle, has) === destination) ?? full;
}
