// Keeps a tree up to date while its command runs.
import { createRequire } from 'node:module';
import { messageOf, VariantError } from '../../shared/errors';
import { loadConfig, watchSources, type WorkingTree } from '../../variants';
import { Project } from '../project';
import type { Output } from './output';

export interface Follower {
  stop(this: void): void;
  /** The last update did not arrive. */
  hasFailed(): boolean;
}

/** A command that ends at once should not wait for a watcher, which then catches up from `startTime`. */
const START_MS = 80;

export function follow(tree: WorkingTree<Project>, startTime: number, output: Output): Follower {
  // What could not be followed is tried again with the next change.
  const pending = new Set<string>();
  const update = (changed: Set<string>): void => {
    for (const file of changed) pending.add(file);
    try {
      output.report(tree.update(pending, reloadIfChanged(tree, pending)));
      pending.clear();
    } catch (error) {
      output.error(error);
    }
  };
  const cannotWatch = (error: unknown): void =>
    output.error(
      new VariantError(
        `Some edits will not arrive (${messageOf(error)}). Set WATCHPACK_POLLING=true, and run again.`,
      ),
    );

  let stopWatching: (() => void) | undefined;
  const timer = setTimeout(
    () => (stopWatching = watchSources(tree, startTime, update, cannotWatch)),
    START_MS,
  );
  return {
    stop() {
      clearTimeout(timer);
      stopWatching?.();
    },
    hasFailed: () => pending.size > 0,
  };
}

function reloadIfChanged(tree: WorkingTree<Project>, changed: Set<string>): Project | undefined {
  const { project, configImports } = tree.sources;
  const { configFile, root } = project;
  if (![configFile, ...configImports].some((file) => changed.has(file))) return undefined;
  for (const file of configImports) delete createRequire(configFile).cache[file];
  return new Project(loadConfig(configFile).config, configFile, root);
}
