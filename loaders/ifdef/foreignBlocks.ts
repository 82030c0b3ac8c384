// Packages have directives of their own: code that was ported from C keeps `//#ifdef` in its comments.
import { isStructural, opensConditional, type Directive } from './directive';
import { namesVariable } from './names';
import type { Settings } from './settings';

/** `file` is the path from the context. */
export const isInDependency = (file = ''): boolean => /(?:^|\/)node_modules\//.test(file);

/** Leaves out the blocks that name none of our variables, and whatever belongs to no block. */
export function withoutForeignBlocks(directives: readonly Directive[], settings: Settings): Directive[] {
  const foreign = new Set<Directive>();
  const open: { parts: Directive[]; isOurs: boolean }[] = [];
  const removals: Directive[] = [];
  const settle = (block = open.pop()!): void => {
    if (!block.isOurs) for (const part of block.parts) foreign.add(part);
  };

  for (const directive of directives) {
    const { kind, argument } = directive;
    if (kind === 'line' || kind === 'start' || kind === 'end') continue;
    if (kind === 'remove') removals.push(directive);
    else if (kind === 'endremove') {
      if (!removals.pop()) foreign.add(directive);
    } else {
      if (opensConditional(kind) || open.length === 0) open.push({ parts: [], isOurs: false });
      const block = open.at(-1)!;
      block.parts.push(directive);
      if (isStructural(directive) && kind !== 'else' && kind !== 'endif')
        block.isOurs ||= namesVariable(argument, settings);
      if (kind === 'endif' || !opensConditional(block.parts[0]!.kind)) settle();
    }
  }
  while (open.length > 0) settle();
  for (const unclosed of removals) foreign.add(unclosed);
  return directives.filter((directive) => !foreign.has(directive));
}
