import { joinSuffixes } from './requests';
import type { RequestDetails, SwapTarget } from './schema';
import type { SwapRule, Swaps } from './swaps';

export interface Choice {
  rule: Pick<SwapRule<never>, 'index' | 'name'>;
  to: SwapTarget;
}

/** A file with the files that stand for it, top first, and the query that it was asked for with. */
export interface Target {
  file: string;
  stack: string[];
  suffix: string;
}

export interface Destination {
  /** `false` for an empty module. */
  file: string | false;
  suffix: string;
}

/** Told of each rule that matches, also of one that a later rule outranks. */
export type OnMatch = (rule: Choice['rule']) => void;

export function chooseSwap(
  matches: [Choice['rule'], () => SwapTarget | undefined][],
  onMatch?: OnMatch,
): Choice | undefined {
  for (const [rule] of matches) onMatch?.(rule);
  for (const [rule, target] of matches) {
    const to = target();
    if (to !== undefined) return { rule, to };
  }
  return undefined;
}

/**
 * Where `file` swaps lead. A target can be overlaid and swapped in its turn; each rule applies once, and no file comes
 * twice. It yields each target for the caller to look up, so that a bundler's resolver can answer in its own time.
 */
export function* followSwaps(
  swaps: Swaps,
  start: Omit<Target, 'file'>,
  { request, issuer }: RequestDetails,
  onMatch?: OnMatch,
): Generator<Choice & { to: string }, Destination, Target | false> {
  const applied = new Set<number>();
  const passed = new Set(start.stack);
  let { stack, suffix } = start;
  for (;;) {
    const matches = stack
      .flatMap((file) => swaps.matchFile(file).map((rule) => ({ rule, file })))
      .filter(({ rule }) => !applied.has(rule.index))
      .reverse()
      .sort((a, b) => b.rule.index - a.rule.index);
    const choice = chooseSwap(
      matches.map(({ rule, file }) => [rule, () => rule.targetFor({ file, request, issuer })]),
      onMatch,
    );
    if (!choice) break;
    const target = choice.to !== false && (yield { rule: choice.rule, to: choice.to });
    if (target === false) return { file: false, suffix };
    // A replacement that imports the file it replaces gets the original.
    if (passed.has(target.file) || target.stack.includes(issuer)) break;
    applied.add(choice.rule.index);
    stack = target.stack;
    suffix = joinSuffixes(target.suffix, suffix);
    for (const file of stack) passed.add(file);
  }
  return { file: stack[0]!, suffix };
}
