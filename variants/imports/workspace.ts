// Packages on disk, and the npm, pnpm or Yarn workspace that they form.
import fs from 'node:fs';
import path from 'node:path';
import { messageOf, VariantError } from '../../shared/errors';
import { displayPath, isWithin } from '../../shared/files/paths';
import { jsYaml, tinyglobby } from '../../shared/libraries';
import { isRecord } from '../../shared/objects';
import { decodeText } from '../../shared/text/encoding';
import { TREES_FOLDER } from '../files/listFiles';

export interface Package {
  folder: string;
  /** Its package.json; empty if that is broken, which is the package manager's to report. */
  manifest: Record<string, unknown>;
}

export interface Workspace {
  root: string;
  /** Without the root's own package. */
  packages: Package[];
}

export const WORKSPACE_FILE = 'pnpm-workspace.yaml';

export function readPackage(folder: string): Package | undefined {
  const file = path.join(folder, 'package.json');
  if (!fs.existsSync(file)) return undefined;
  try {
    const manifest: unknown = JSON.parse(decodeText(fs.readFileSync(file)).text);
    return { folder, manifest: isRecord(manifest) ? manifest : {} };
  } catch {
    return { folder, manifest: {} };
  }
}

/** The workspace whose root is `folder`, or that has the package which holds it. */
export function findWorkspace(folder: string): Workspace | undefined {
  let own: string | undefined;
  for (let root = folder; root !== path.dirname(root); root = path.dirname(root)) {
    const manifest = readPackage(root)?.manifest;
    const globs = packageGlobsAt(root, manifest);
    if (globs.length > 0) {
      const packages = packagesIn(root, globs);
      return !own || packages.some((one) => isWithin(one.folder, own!)) ? { root, packages } : undefined;
    }
    if (manifest) own ??= root;
    // A tree of `run` lies inside the project, and is no part of its workspace.
    if (path.basename(path.dirname(root)) === TREES_FOLDER) break;
  }
  return undefined;
}

export const dependenciesOf = ({ manifest }: Package): string[] =>
  ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'].flatMap((key) =>
    isRecord(manifest[key]) ? Object.keys(manifest[key]) : [],
  );

function packageGlobsAt(root: string, manifest: Package['manifest'] | undefined): string[] {
  const file = path.join(root, WORKSPACE_FILE);
  const declared = fs.existsSync(file) ? readYaml(file) : manifest?.workspaces;
  const globs = isRecord(declared) ? declared.packages : declared;
  return Array.isArray(globs) ? globs.filter((glob) => typeof glob === 'string') : [];
}

function readYaml(file: string): unknown {
  try {
    return jsYaml().load(decodeText(fs.readFileSync(file)).text);
  } catch (error) {
    const cause = messageOf(error).split('\n')[0];
    throw new VariantError(`The file cannot be read: ${cause}. Correct it.`).inFile(displayPath(file));
  }
}

function packagesIn(root: string, globs: string[]): Package[] {
  const manifests = tinyglobby().globSync(
    globs.map((glob) => path.posix.join(glob, 'package.json')),
    { cwd: root, ignore: ['**/node_modules'], expandDirectories: false, followSymbolicLinks: false },
  );
  const folders = manifests.sort().map((name) => path.dirname(path.join(root, name)));
  return folders.flatMap((folder) => (folder !== root && readPackage(folder)) || []);
}
