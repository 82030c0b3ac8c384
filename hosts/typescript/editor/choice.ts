import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../../shared/errors';
import {
  CONFIG_NAMES,
  openForHost,
  pipelinesOf,
  type Pipeline,
  type VariantOptions,
} from '../../../variants';

/** An entry of `plugins`. `global` is set by tsserver, if the editor loads the plugin for every project. */
export type Entry = VariantOptions & { name?: string; global?: boolean };

export interface Choice {
  /** The chosen variant, then the others. */
  pipelines?: Pipeline[];
  /** Why there are none. */
  problem?: string;
  /** The context, with its links as the editor has them. */
  root: string;
  /** What the choice depends on. They need not exist. */
  files: string[];
}

const configsIn = (folder: string): string[] => CONFIG_NAMES.map((name) => path.join(folder, name));

/** A repository often has one config above several tsconfigs. */
function nearestWithConfig(folder: string): string | undefined {
  if (configsIn(folder).some((file) => fs.existsSync(file))) return folder;
  return path.dirname(folder) === folder ? undefined : nearestWithConfig(path.dirname(folder));
}

/** `folder` is the tsconfig's. */
export function choose(entry: Entry, folder: string): Choice {
  const options = Object.fromEntries(
    Object.entries(entry).filter(([key]) => key !== 'name' && key !== 'global'),
  ) as VariantOptions;
  const { config, context } = options;
  const nearest = nearestWithConfig(folder);
  const isPlaced = config !== undefined || context !== undefined;
  const hostRoot = isPlaced ? folder : (nearest ?? folder);
  const root = typeof context === 'string' ? path.resolve(hostRoot, context) : hostRoot;
  const files = typeof config === 'string' ? [path.resolve(root, config)] : configsIn(root);
  if (entry.global && !isPlaced && nearest === undefined) return { root, files };
  try {
    const { view, configFile } = openForHost(options, hostRoot);
    const all = pipelinesOf(view);
    return {
      pipelines: [view.pipeline, ...all.filter(({ variant }) => variant.name !== view.name)],
      root,
      files: [...files, ...(configFile?.files ?? [])],
    };
  } catch (error) {
    if (!(error instanceof VariantError)) throw error;
    return { problem: error.message, root, files };
  }
}
