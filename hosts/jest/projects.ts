import fs from 'node:fs';
import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { tinyglobby } from '../../shared/libraries';
import { findInJest, load, withRootDir } from './modules';
import type { Config } from './types';

interface JestConfig {
  readInitialOptions(place: string): Promise<{ config: Config }>;
}

/** Jest would read a project's own config file without the variant. `own` is the config that lists them, in `folder`. */
export async function readProjects(
  projects: (string | Config)[],
  own: Config & { rootDir: string },
  folder: string,
): Promise<Config[]> {
  const jestConfig = load<JestConfig>(findInJest('jest-config', own.rootDir));
  const placesOf = (project: string): string[] => {
    const pattern = withRootDir(project, own.rootDir);
    if (fs.existsSync(pattern)) return [pattern];
    const matches = tinyglobby()
      .globSync(toSlashes(pattern), { onlyFiles: false, expandDirectories: false, absolute: true })
      .sort();
    if (matches.length === 0) return [pattern];
    return matches.filter(
      (place) => fs.statSync(place).isDirectory() || /\.(?:[cm]?[jt]s|json)$/.test(place),
    );
  };
  // Reading the config that is being read would never end.
  const read = async (place: string): Promise<Config> =>
    path.resolve(place) === folder ? own : (await jestConfig.readInitialOptions(place)).config;
  return Promise.all(
    projects.flatMap((project) =>
      typeof project === 'string' ? placesOf(project).map(read) : Promise.resolve(project),
    ),
  );
}
