import path from 'node:path';
import { messageOf, VariantError } from '../../shared/errors';
import { createMatcher, globFromRoot, type Matcher, type Pattern } from '../../shared/files/globs';
import { relativePath } from '../../shared/files/paths';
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
  const fileRules: (SwapRule<FileDetails> & { matches: Matcher })[] = [];
  const requestRules: (SwapRule<RequestDetails> & { matches: Matcher })[] = [];
  for (const [index, swap] of swaps.entries()) {
    const name = swapName(swap, index);
    if (swap.file === undefined) {
      requestRules.unshift({ ...createRule(swap.to, name, index), matches: requestMatcher(swap.request) });
    } else {
      fileRules.unshift({
        ...createRule(swap.to, name, index),
        matches: fileMatcher(swap.file, root, links),
      });
    }
  }
  return {
    matchFile: (file) => fileRules.filter(({ matches }) => matches(file)),
    matchRequest: (request) => requestRules.filter(({ matches }) => matches(request)),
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

const requestMatcher = (pattern: string | RegExp): Matcher =>
  typeof pattern === 'string'
    ? (request) => request === pattern
    : (request) => request.search(pattern) !== -1;

function fileMatcher(pattern: Pattern, root: string, links?: LinkOptions): Matcher {
  const realRoot = canonicalPath(root, links);
  if (typeof pattern !== 'string' || pattern.startsWith('!')) return createMatcher(pattern, realRoot);
  const glob = globFromRoot(pattern, root);
  // webpack knows `node_modules/linked/a.js` only by its real path.
  return createMatcher([glob, canonicalPath(path.resolve(root, glob), links)], realRoot);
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
      `\`to\` must be a path from webpack's context or an installed package.${hint}`,
  );
}
