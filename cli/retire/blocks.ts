import { opensConditional, type Directive } from '../../loaders/ifdef/directive';
import { findDeadText } from '../../loaders/ifdef/findDeadText';
import { scanFile } from '../../loaders/ifdef/readDirectives';
import type { Settings } from '../../loaders/ifdef/settings';
import type { Locator } from '../../shared/text/position';

export interface Branch {
  directive: Directive;
  /** The next branch's directive, or the `#endif`. */
  next: Directive;
  blocks: Block[];
  /** It holds an `#error` or a `#warning` outside its own blocks. */
  hasMessage: boolean;
}

export type Block = Branch[];

const isMessage = ({ kind }: Directive): boolean => kind === 'error' || kind === 'warning';

/** A file's outermost conditional blocks. Throws what a build would for directives that do not match. */
export function readBlocks(text: string, settings: Settings, locate: Locator, file: string): Block[] {
  const directives = scanFile(text, settings, locate, file).ours;
  const structure = directives.filter((directive) => !isMessage(directive));
  findDeadText(text, structure, settings, { decide: () => true }, locate);

  const outermost: Block[] = [];
  const open: Block[] = [];
  for (const directive of directives) {
    const { kind } = directive;
    const current = open.at(-1)?.at(-1);
    const branch: Branch = { directive, next: directive, blocks: [], hasMessage: false };
    if (opensConditional(kind)) {
      open.push([branch]);
      (current?.blocks ?? outermost).push(open.at(-1)!);
    } else if (kind === 'elif' || kind === 'else' || kind === 'endif') {
      current!.next = directive;
      if (kind === 'endif') open.pop();
      else open.at(-1)!.push(branch);
    } else if (current && isMessage(directive)) current.hasMessage = true;
  }
  return outermost;
}
