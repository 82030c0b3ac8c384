// A config or a plugin may put another file in a module's place for each variant, with the same size and time stamp.
import fs from 'node:fs';
import type { Compiler, Module } from 'webpack';
import { fileDependenciesOf } from '../../../shared/bundler/internals/buildInfo';
import { digestOf } from '../../../shared/files/fingerprint';
import { getOrCreate } from '../../../shared/objects';

const IN_PACKAGE = /[\\/]node_modules[\\/]/;

/**
 * Has webpack compare files by their hashes. It judges a package's files by the package's version, and without that
 * rule a loader that watches the project's folder would have it read all of node_modules. So this returns a function
 * that sums up the files of packages that a module was built from.
 */
export function compareByContent({ options }: Compiler): (module: Module) => string {
  for (const kind of ['module', 'contextModule', 'resolve'] as const)
    options.snapshot = { ...options.snapshot, [kind]: { hash: true, timestamp: false } };

  const digests = new Map<string, string>();
  return (module) =>
    fileDependenciesOf(module)
      .filter((file) => IN_PACKAGE.test(file))
      .map((file) => getOrCreate(digests, file, () => digestOfFile(file)))
      .join();
}

const digestOfFile = (file: string): string =>
  fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? digestOf(fs.readFileSync(file)) : '';
