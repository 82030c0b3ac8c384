// A config and the project's files that it imports run once for each variant. Packages run once in all.
import nodeModule from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { isWithin } from '../../../shared/files/paths';
import { lazy } from '../../../shared/libraries';
import { needsReloading } from './statefulPackages';

const OWN_CODE = path.join(__dirname, '../../..');

export const GENERATION = 'variant-loaders';

export const isOwnCode = (file: string): boolean => isWithin(OWN_CODE, file);

export const isProjectFile = (file: string): boolean =>
  path.isAbsolute(file) &&
  !file.split(path.sep).includes('node_modules') &&
  !file.endsWith('.node') &&
  !isOwnCode(file);

/** Whether a file, as a stack trace names it, runs again after `forgetProjectFiles`. */
export const runsAfresh = (name: string): boolean =>
  name.startsWith('file:') ? new URL(name).searchParams.has(GENERATION) : isProjectFile(name);

const generation = new Int32Array(new SharedArrayBuffer(4));

export function forgetProjectFiles(): void {
  Atomics.add(generation, 0, 1);
  for (const file of Object.keys(require.cache))
    if (isProjectFile(file) || needsReloading(file)) delete require.cache[file];
}

/** Node never forgets an ES module, so each generation gets URLs of its own. Takes a thread, and Node 20.6. */
export const alsoForgetEsModules = lazy(() => {
  nodeModule.register?.(pathToFileURL(path.join(__dirname, 'importHooks.js')), { data: generation });
  return true;
});
