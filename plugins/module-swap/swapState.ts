import type { Compilation } from 'webpack';
import { sourceFileSystem, type FileSystem } from '../../shared/files/files';
import { Disk } from '../../variants/files/disk';
import { canonicalPath, type LinkOptions } from '../../variants/layers/folders';
import { Layers } from '../../variants/layers/layers';
import { createLimits, type LimitRule } from '../../variants/layers/limits';
import { createOverlays, type Overlays } from '../../variants/layers/overlays';
import type { ModuleSwapOptions } from '../../variants/layers/schema';
import { createSwaps, type Swaps } from '../../variants/layers/swaps';
import { Ledger } from '../../variants/layers/ledger';

/** Only a variant has suffixes. */
export type SwapRules = ModuleSwapOptions & { suffixes?: Overlays['suffixes'] };

export type InputFileSystem = Compilation['inputFileSystem'];

/** The state of one compilation, shared with its children. Folders and links may change before the next. */
export interface SwapState {
  options: Required<ModuleSwapOptions>;
  root: string;
  links: LinkOptions;
  swaps: Swaps;
  overlays: Overlays;
  limits: LimitRule[];
  layers: Layers;
  disk: Disk;
  /** webpack's file system, with no variant applied. */
  fs: InputFileSystem;
  ledger: Ledger;
}

export function createSwapState(
  { swaps = [], overlays = [], limits = [], suffixes }: SwapRules,
  symlinks: boolean | undefined,
  inputFileSystem: object,
  context: string,
): SwapState {
  const links = { symlinks };
  const fs = sourceFileSystem(inputFileSystem);
  const layers = new Layers(createOverlays(overlays, context, links, suffixes), new Disk(fs, context), links);
  return {
    options: { swaps, overlays, limits },
    root: canonicalPath(context, links),
    links,
    swaps: createSwaps(swaps, context, links),
    overlays: layers.overlays,
    limits: createLimits(limits, context, links),
    layers,
    disk: layers.disk,
    fs: fs as FileSystem & InputFileSystem,
    ledger: new Ledger(),
  };
}
