// Whether what an earlier run worked out still holds.
import path from 'node:path';
import { digestOf, fingerprintOf } from '../../shared/files/fingerprint';
import { resolverOf } from '../imports/resolver';
import { WORKSPACE_FILE } from '../imports/workspace';
import type { Layout } from './layout';
import type { TreeRecord } from './planFile';
import { isManifest, type TreeSources } from './sources';
import { stampOf } from './stamps';

export interface Keys {
  /** Of all that the layout is made from. */
  sourcesKey?: string;
  /** Of what decides where imports lead. An ordinary new file leaves it as it is. */
  layoutKey?: string;
}

const LOCK_FILE = /^(?:package-lock\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$/;

/** A change of such a file can change the place or the imports of any other. */
export function shapesTree(file: string): boolean {
  const name = path.basename(file);
  return isManifest(name) || LOCK_FILE.test(name) || name === '.gitignore' || name === WORKSPACE_FILE;
}

const surroundingsOf = ({ files, view, scope }: TreeSources): string[] => [
  // A framework may generate the tsconfig that has its aliases, in a folder that git ignores.
  ...scope.packageFolders.map((folder) => resolverOf(view).tsconfigIn(folder).key),
  fingerprintOf(view.pipeline.knownValues),
  ...files.filter(shapesTree).map((file) => file + stampOf(file)),
];

export function sourcesKeyOf(sources: TreeSources): string {
  const { files, optional, project, problems, broken } = sources;
  const config = project.configFile + stampOf(project.configFile);
  return digestOf(
    [...surroundingsOf(sources), config, ...files, '', ...optional, ...broken, JSON.stringify(problems)].join(
      '\0',
    ),
  );
}

export const keysOf = (sources: TreeSources, layout: Layout): Keys => ({
  sourcesKey: sourcesKeyOf(sources),
  layoutKey: digestOf([layout.key, ...surroundingsOf(sources)].join('\0')),
});

export const isFresh = ({ inputs, dependsOn }: TreeRecord, before: Keys, now: Keys): boolean =>
  before.layoutKey === now.layoutKey &&
  (!dependsOn || before.sourcesKey === now.sourcesKey) &&
  Object.entries(inputs).every(([file, stamp]) => stampOf(file) === stamp);

/** It may rest on the environment, or on a function of the config, so it holds for one run only. */
export const isForOneRun = ({ isVolatile, dependsOn }: TreeRecord): boolean =>
  isVolatile === true || dependsOn === 'function';
