import path from 'node:path';
import { messageOf, VariantError } from '../../shared/errors';
import { globFromRoot, indexPatterns, type Pattern } from '../../shared/files/globs';
import { relativePath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { didYouMean } from '../../shared/options/suggest';
import type { Disk } from '../files/disk';
import { canonicalPath, type LinkOptions } from './folders';
import { swapName } from './ruleNames';
import type { FileDetails, RequestDetails, Swap, SwapFunction, SwapTarget } from './schema';

export interface SwapRule<Details> {
  /** Its place in the options. */
  index: number;
  /** How messages call it. */
  name: string;
  /** Nothing if the rule's function leaves this import alone. */
  targetFor(details: Details): SwapTarget | undefined;
}

/** Each gives the rules that match, the winner first. */
export interface Swaps {
  /** `file` is absolute. */
  matchFile(file: string): SwapRule<FileDetails>[];
  /** `request` has no loaders or query. */
  matchRequest(request: string): SwapRule<RequestDetails>[];
  hasFunction(index: number): boolean;
}

export function createSwaps(swaps: readonly Swap[], root: string, links?: LinkOptions): Swaps {
  const realRoot = canonicalPath(root, links);
  const fileRules: [Pattern, SwapRule<FileDetails>][] = [];
  const byRequest = new Map<string, SwapRule<RequestDetails>[]>();
  const requestRules: [RegExp, SwapRule<RequestDetails>][] = [];
  for (const [index, swap] of [...swaps.entries()].reverse()) {
    const name = swapName(swap, index);
    if (swap.file === undefined) {
      const rule = createRule(swap.to, name, index);
      if (typeof swap.request === 'string') getOrCreate(byRequest, swap.request, () => []).push(rule);
      else requestRules.push([swap.request, rule]);
    } else {
      const rule = createRule(swap.to, name, index);
      for (const pattern of spellingsOf(swap.file, root, links)) fileRules.push([pattern, rule]);
    }
  }
  const findFileRules = indexPatterns(fileRules, realRoot);
  return {
    matchFile: fileRules.length === 0 ? () => [] : (file) => [...new Set(findFileRules(file))],
    matchRequest: (request) =>
      byRequest.size + requestRules.length === 0
        ? []
        : requestRules
            .flatMap(([pattern, rule]) => (request.search(pattern) === -1 ? [] : rule))
            .concat(byRequest.get(request) ?? [])
            .sort((a, b) => b.index - a.index),
    hasFunction: (index) => typeof swaps[index]!.to === 'function',
  };
}

function createRule<Details>(
  to: SwapTarget | SwapFunction<Details>,
  name: string,
  index: number,
): SwapRule<Details> {
  function targetFor(details: Details): SwapTarget | undefined {
    let target: unknown;
    try {
      target = typeof to === 'function' ? to(details) : to;
    } catch (error) {
      throw new VariantError(`${name}: its \`to\` function threw: ${messageOf(error)}`);
    }
    if (target === undefined || target === null) return undefined;
    if (target === false || (typeof target === 'string' && target !== '')) return target;
    throw new VariantError(
      `${name}: its \`to\` function must return a path, a package, false or nothing, and cannot be async.`,
    );
  }
  return { index, name, targetFor };
}

function spellingsOf(pattern: Pattern, root: string, links?: LinkOptions): Pattern[] {
  if (typeof pattern !== 'string' || pattern.startsWith('!')) return [pattern];
  const glob = globFromRoot(pattern, root);
  // webpack knows `node_modules/linked/a.js` only by its real path.
  return [glob, canonicalPath(path.resolve(root, glob), links)];
}

export function missingTarget(
  { rule, to }: { rule: { name: string }; to: string },
  root: string,
  disk: Disk,
): VariantError {
  const file = path.resolve(root, to);
  const hint = didYouMean(path.basename(file), disk.namesIn(path.dirname(file)));
  return new VariantError(
    `${rule.name}: cannot find '${path.isAbsolute(to) ? relativePath(root, to) : to}'. ` +
      `\`to\` must be a path from the project's root or an installed package.${hint}`,
  );
}
