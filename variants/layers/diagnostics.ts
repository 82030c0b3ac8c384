import { VariantError } from '../../shared/errors';
import { didYouMean } from '../../shared/options/suggest';
import type { Disk } from '../files/disk';
import { canonicalPath, type LinkOptions } from './folders';
import type { Ledger } from './ledger';
import { keepMatcher, type LimitRule } from './limits';
import type { Overlays } from './overlays';
import { limitName, overlayName, swapName } from './ruleNames';
import type { ModuleSwapOptions } from './schema';

/** The rules of one build, and what they did. */
interface SwapState {
  options: Required<ModuleSwapOptions>;
  overlays: Overlays;
  limits: LimitRule[];
  ledger: Ledger;
  disk: Disk;
  links?: LinkOptions;
  /** Whether a rule that matched nothing is there for another variant: `new UsedElsewhere(pipeline).rule`. */
  isUsedElsewhere?: (key: keyof ModuleSwapOptions, index: number) => boolean;
}

const NO_FOLDER = 'is neither a folder in the project nor one in an installed package.';

export interface Diagnostics {
  errors: VariantError[];
  warnings: VariantError[];
}

/** Overlays that are missing, and rules that matched nothing. While modules wait to be compiled, any rule may yet. */
export function diagnose(state: SwapState, isWhole = true): Diagnostics {
  const { missing, unused } = checkOverlays(state, isWhole);
  const warnings = [...(isWhole ? checkSwaps(state) : []), ...unused, ...checkLimits(state, isWhole)];
  const toError = (message: string): VariantError => new VariantError(message);
  return { errors: missing.map(toError), warnings: warnings.map(toError) };
}

function checkSwaps({ options, ledger, isUsedElsewhere }: SwapState): string[] {
  return options.swaps.flatMap((swap, index) => {
    if (ledger.swaps.has(index) || isUsedElsewhere?.('swaps', index)) return [];
    const rule =
      swap.file === undefined
        ? '`request` is compared with the whole import as written'
        : "`file` is compared with the resolved file, extension included, and a glob starts at the project's root";
    return `${swapName(swap, index)} matched nothing: ${rule}. Correct or remove the swap.`;
  });
}

function checkOverlays(state: SwapState, isWhole: boolean): { missing: string[]; unused: string[] } {
  const { options, overlays, ledger, disk, links } = state;
  // By folder, as two entries may name the same one.
  const usedFolders = new Set([
    ...[...ledger.overlays].map((index) => overlays.layers[index]!.to),
    ...[...ledger.markedFiles].map(
      (file) => (overlays.layerOf(file) ?? overlays.layerOf(canonicalPath(file, links)))?.to,
    ),
  ]);
  const missing: string[] = [];
  const unused: string[] = [];
  for (const { from, to, index } of overlays.layers) {
    const overlay = options.overlays[index]!;
    const name = overlayName(overlay, index);
    if (disk.stat(to) !== 'folder') {
      missing.push(`${name}: '${overlay.to}' ${NO_FOLDER} Create it, or correct \`to\`.`);
    } else if (disk.stat(from) !== 'folder') {
      unused.push(`${name} matched nothing: '${overlay.from}' ${NO_FOLDER} Correct \`from\`.`);
    } else if (isWhole && !usedFolders.has(to) && !state.isUsedElsewhere?.('overlays', index)) {
      unused.push(
        `${name} matched nothing: the build uses none of its files. Give each the path that its original has below '${overlay.from}', or remove the overlay.`,
      );
    }
  }
  return { missing, unused };
}

function checkLimits(
  { options, limits, ledger, disk, isUsedElsewhere }: SwapState,
  isWhole: boolean,
): string[] {
  const warnings: string[] = [];
  for (const { directory, index } of limits) {
    const limit = options.limits[index]!;
    const name = limitName(limit, index);
    const files = [...(ledger.limits.get(index) ?? [])].sort();
    const exists = disk.stat(directory) === 'folder';
    if (exists && !isWhole) continue;
    if (files.length === 0) {
      if (isUsedElsewhere?.('limits', index)) continue;
      const cause = exists
        ? 'no require.context or import with an expression reaches its files.'
        : `it ${NO_FOLDER}`;
      warnings.push(`${name} matched nothing: ${cause} Correct or remove the limit.`);
      continue;
    }
    for (const glob of limit.keep) {
      if (glob.startsWith('!') || files.some(keepMatcher([glob]))) continue;
      const hint = didYouMean(glob, files) || ' Write the path from the directory, extension included.';
      warnings.push(`${name}: '${glob}' in \`keep\` matched nothing.${hint}`);
    }
  }
  return warnings;
}
