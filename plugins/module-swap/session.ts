import type { Compilation } from 'webpack';
import { Disk } from './disk';
import { canonicalPath, type LinkOptions } from './folders';
import { Ledger } from './ledger';
import { createLimits, type LimitRule } from './limits';
import { createOverlays, type Overlays } from './overlays';
import type { ModuleSwapOptions } from './schema';
import { createSwaps, type Swaps } from './swaps';

/** The state of one compilation, shared with its children. Folders and links may change before the next. */
export interface Session {
  options: Required<ModuleSwapOptions>;
  root: string;
  links: LinkOptions;
  swaps: Swaps;
  overlays: Overlays;
  limits: LimitRule[];
  disk: Disk;
  ledger: Ledger;
}

export function createSession(
  { swaps = [], overlays = [], limits = [] }: ModuleSwapOptions,
  { compiler, inputFileSystem }: Compilation,
): Session {
  const { context } = compiler;
  const links = { symlinks: compiler.options.resolve.symlinks };
  return {
    options: { swaps, overlays, limits },
    root: canonicalPath(context, links),
    links,
    swaps: createSwaps(swaps, context, links),
    overlays: createOverlays(overlays, context, links),
    limits: createLimits(limits, context, links),
    disk: new Disk(inputFileSystem),
    ledger: new Ledger(),
  };
}
