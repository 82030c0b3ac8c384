import path from 'node:path';
import type { ResolveData } from 'webpack';

export interface LodashFile {
  packageName: 'lodash' | 'lodash-es';
  version: string;
  /** The package's folder. */
  folder: string;
  /** The path from the folder, without `.js`. */
  name: string;
}

/** The file of lodash that an import resolved to, unless it asks for something other than the plain module. */
export function lodashFileOf({ createData, request }: ResolveData): LodashFile | undefined {
  const { path: file, relativePath, descriptionFileData } = createData.resourceResolveData ?? {};
  const packageName = descriptionFileData?.name;
  if ((packageName !== 'lodash' && packageName !== 'lodash-es') || !file || !relativePath) return undefined;

  // A resource is the path, with any # escaped by a NUL, and then the query.
  const isPlainFile = createData.resource?.replaceAll('\0', '') === file && file.endsWith('.js');
  if (!isPlainFile || request.includes('!') || !createData.type?.startsWith('javascript/')) return undefined;

  const name = path.posix.normalize(relativePath).slice(0, -'.js'.length);
  // Not descriptionFileRoot, which keeps the symbolic links that the file's path has lost.
  const folder = path.join(file, ...name.split('/').map(() => '..'));
  return { packageName, version: descriptionFileData?.version as string, folder, name };
}

/** The stand-ins rely on lodash's private files, which took their present shape in 4.17. */
export const isKnownVersion = ({ version }: LodashFile): boolean =>
  Number(/^4\.(\d+)\./.exec(version)?.[1]) >= 17;

export const unknownVersionMessage = ({ packageName, version }: LodashFile, plugin: string): string =>
  `${plugin}: ${packageName} ${version} is left whole, because only 4.17 and later 4.x versions are known. ` +
  'Install one of those, or remove the plugin.';
