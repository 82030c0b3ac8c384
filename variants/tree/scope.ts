// How much of a workspace a tree takes in.
import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { dependenciesOf, findWorkspace, readPackage, type Package } from '../imports/workspace';
import type { TreeOptions } from './project';

export interface Scope {
  /** The source folder that the tree's top stands for. */
  top: string;
  /** The folders of the project and of the workspace's packages. */
  packageFolders: string[];
  /** The workspace's packages that the project does not depend on. Each joins the tree if something imports from it. */
  unneeded: string[];
  /** Yarn's Plug'n'Play maps the workspace's packages to their source, by paths that a tree cannot change. */
  isPlugAndPlay: boolean;
}

export function scopeOf(root: string, { purpose }: TreeOptions): Scope {
  const alone: Scope = { top: root, packageFolders: [root], unneeded: [], isPlugAndPlay: false };
  const workspace = findWorkspace(root);
  if (!workspace) return alone;
  const { packages } = workspace;
  const own = packages.filter(({ folder }) => isWithin(folder, root) || isWithin(root, folder));
  const used = withDependencies(own, packages);
  // An app that stands on its own is exported as it would be outside a workspace.
  if (purpose === 'export' && workspace.root !== root && used.size === own.length) return alone;

  const rootPackage = readPackage(workspace.root);
  const needed = withDependencies([...used, ...(rootPackage ? [rootPackage] : [])], packages);
  return {
    top: workspace.root,
    packageFolders: [...new Set([root, workspace.root, ...packages.map(({ folder }) => folder)])],
    unneeded: packages.filter((one) => !needed.has(one)).map(({ folder }) => folder),
    isPlugAndPlay: fs.existsSync(path.join(workspace.root, '.pnp.cjs')),
  };
}

function withDependencies(start: Package[], all: Package[]): Set<Package> {
  const byName = new Map(all.map((one) => [one.manifest.name, one]));
  const found = new Set(start);
  for (const one of found)
    for (const name of dependenciesOf(one)) if (byName.has(name)) found.add(byName.get(name)!);
  return found;
}
