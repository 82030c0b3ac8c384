import type { Directive } from '../../loaders/ifdef/scanDirectives';

interface OpenBranch {
  directive: Directive;
  /** Whether some variant sees what the branch holds. */
  isLive: boolean;
  /** A build outside the config may decide this block in another way. */
  isUndecided: boolean;
}

/**
 * The outermost branches that no variant takes, other than those that are there to raise an `#error`. `openNames`
 * may have values that no variant gives them.
 */
export function findUntakenBranches(
  directives: Directive[],
  isTaken: (branch: Directive) => boolean,
  openNames: ReadonlySet<string>,
): Directive[] {
  const untaken = new Set<Directive>();
  const open: OpenBranch[] = [];
  const enter = (directive: Directive, blockIsUndecided = false): void => {
    const isUndecided =
      blockIsUndecided || directive.argument.split(/[^\w$]+/).some((word) => openNames.has(word));
    const isLive = isTaken(directive);
    if (!isLive && !isUndecided && (open.at(-1)?.isLive ?? true)) untaken.add(directive);
    open.push({ directive, isLive, isUndecided });
  };

  for (const directive of directives) {
    switch (directive.kind) {
      case 'if':
      case 'ifdef':
      case 'ifndef':
        enter(directive);
        break;
      case 'elif':
      case 'else':
        enter(directive, open.pop()?.isUndecided);
        break;
      case 'remove':
      case 'start':
        open.push({ directive, isLive: false, isUndecided: false });
        break;
      case 'endif':
      case 'endremove':
      case 'end':
        open.pop();
        break;
      case 'error':
      case 'warning':
        if (open.length > 0) untaken.delete(open.at(-1)!.directive);
    }
  }
  return [...untaken];
}
