import type { Range } from '../../shared/text/edits';
import { VariantError } from '../../shared/errors';
import type { BranchNote } from '../../shared/steps/job';
import { createLocator } from '../../shared/text/position';
import { blankDeadText } from './blankDeadText';
import { decideBranch, type Listener } from './decideBranch';
import { findDeadText } from './findDeadText';
import { LookalikeSearch } from './lookalikes';
import { findMismatches } from './mismatches';
import { scanFile } from './readDirectives';
import type { Directive } from './scanDirectives';
import type { Settings } from './settings';

export interface Resolution {
  text: string;
  dead: Range[];
  branches: () => BranchNote[];
  /** Other options could find a directive in the text, or warn of one. */
  hasLookalikes: boolean;
  /** Blanks an earlier form of the text by the same decisions; null if it has other directives. */
  blankAlike: (text: string) => string | null;
}

/** `file` is the path from the context. It tells a dependency, and the language. */
export function resolveDirectives(
  text: string,
  settings: Settings,
  listener: Listener,
  file = '',
): Resolution {
  const locate = createLocator(text);
  const { ours: directives, ...scan } = scanFile(text, settings, locate, file);
  const lookalikes = new LookalikeSearch({ text, file, directives: scan.directives, locate }, settings);
  for (const warning of [...lookalikes.run(), ...findMismatches(directives, settings, locate)])
    listener.warn(warning);

  const decisions: boolean[] = [];
  const branches = new Map<Directive, boolean>();
  const observer = {
    decide: (directive: Directive): boolean => {
      decisions.push(decideBranch(directive, settings, locate, listener));
      return decisions.at(-1)!;
    },
    branch: (directive: Directive, taken: boolean): void => void branches.set(directive, taken),
    warn: (warning: VariantError): void => listener.warn(warning),
  };
  const deadText = findDeadText(text, directives, settings, observer, locate);
  return {
    text: blankDeadText(text, deadText, settings),
    dead: deadText.dead,
    branches: () =>
      Array.from(branches, ([{ offset, name, argument }, taken]) => {
        const { line, column } = locate(offset);
        return { kind: 'branch', line, column, directive: name, condition: argument.trim(), taken };
      }),
    hasLookalikes: scan.hasCandidates || lookalikes.hasMentions,
    blankAlike: (other) => blankByDecisions(other, outline(directives), decisions, settings, file),
  };
}

const outline = (directives: readonly Directive[]): string =>
  directives.flatMap(({ kind }) => (kind === 'unknown' ? [] : kind)).join();

function blankByDecisions(
  text: string,
  expected: string,
  decisions: boolean[],
  settings: Settings,
  file: string,
): string | null {
  try {
    const locate = createLocator(text);
    const directives = scanFile(text, settings, locate, file).ours;
    if (outline(directives) !== expected) return outline(directives) === '' ? text : null;
    let next = 0;
    const deadText = findDeadText(text, directives, settings, { decide: () => decisions[next++]! }, locate);
    return blankDeadText(text, deadText, settings);
  } catch (error) {
    if (error instanceof VariantError) return null;
    throw error;
  }
}
