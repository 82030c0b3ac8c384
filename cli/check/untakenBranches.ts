import type { Directive } from '../../loaders/ifdef/scanDirectives';

interface OpenBranch {
  directive: Directive;
  /** Whether some variant sees what the branch holds. */
  isLive: boolean;
  /** The environment decides this block, and may be another one tomorrow. */
  readsEnv: boolean;
}

/** The outermost branches that no variant takes, other than those that are there to raise an `#error`. */
export function findUntakenBranches(
  directives: Directive[],
  isTaken: (branch: Directive) => boolean,
): Directive[] {
  const untaken = new Set<Directive>();
  const open: OpenBranch[] = [];
  const enter = (directive: Directive, blockReadsEnv = false): void => {
    const readsEnv = blockReadsEnv || /\bprocess\b/.test(directive.argument);
    const isLive = isTaken(directive);
    if (!isLive && !readsEnv && (open.at(-1)?.isLive ?? true)) untaken.add(directive);
    open.push({ directive, isLive, readsEnv });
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
        enter(directive, open.pop()?.readsEnv);
        break;
      case 'remove':
      case 'start':
        open.push({ directive, isLive: false, readsEnv: false });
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
