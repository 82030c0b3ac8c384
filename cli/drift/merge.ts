// `drift --merge`
import { displayPath } from '../../shared/files/paths';
import { rewriteFiles } from '../../shared/write';
import { EXIT, type ExitCode } from '../exitCodes';
import { createCommitTest } from '../commitTest';
import type { Project } from '../project';
import { count } from '../terminal';
import { describe, type Comparison } from './compare';
import { countConflicts, hashOf } from './content';
import { earlierContent } from './history';
import type { Lock } from './lock';
import { mergeText, type Merged } from './mergeText';

export async function merge({ disk }: Project, lock: Lock, chosen: Comparison[]): Promise<ExitCode> {
  const isCommitted = createCommitTest();
  const merged = new Map<string, Buffer>();
  const contentOf = (file: string): Buffer => merged.get(file) ?? disk.read(file);

  function attempt({ cover, original, findDoubt }: Comparison, hash: string): Merged | string {
    const doubt = findDoubt?.();
    if (doubt) return doubt;
    const earlier = earlierContent(original, hash);
    if (typeof earlier === 'string') return `There is nothing to merge from, as ${earlier}`;
    const conflicted = [cover, original].find(
      (file) => countConflicts(contentOf(file)) > countConflicts(earlier),
    );
    if (conflicted) return `${displayPath(conflicted)} has an unresolved conflict`;
    const labels = [displayPath(cover), 'accepted', displayPath(original)];
    const result = mergeText([contentOf(cover), earlier, contentOf(original)], labels);
    if (typeof result === 'string' || result.content.equals(contentOf(cover)) || isCommitted(cover))
      return result;
    return 'It has work that is in no git commit';
  }

  const lines: string[] = [];
  let open = 0;
  for (const pair of lowestFirst(chosen)) {
    const { cover, original, state } = pair;
    const say = (fact: string): number => lines.push(`${displayPath(cover)}: ${fact}`);
    if (state === 'gone' || state === 'new') {
      say(describe(pair));
      if (state === 'gone') open++;
      continue;
    }
    // The original may itself have just been merged into.
    const [accepted, hash] = [lock.hashOf(cover, original)!, hashOf(contentOf(original))];
    if (hash === accepted) continue;
    const result = attempt(pair, accepted);
    const name = displayPath(original);
    if (typeof result !== 'string') merged.set(cover, result.content);
    if (typeof result !== 'string' && !result.hasConflict) {
      lock.set({ cover, original, hash });
      say(`Merged the changes of ${name}.`);
      continue;
    }
    say(typeof result === 'string' ? `Not merged with ${name}. ${result}.` : `Has a conflict with ${name}.`);
    open++;
  }

  const rewrites = Array.from(merged, ([path, after]) => ({ path, before: disk.read(path), after }));
  // The lock comes last, so that it never accepts what was not written.
  if (merged.size > 0)
    await rewriteFiles([...rewrites.filter(({ before, after }) => !before.equals(after)), lock.toRewrite()]);
  const remedy = 'Bring each up to date, then run "variant-loaders drift --accept <file>".';
  lines.push(open > 0 ? `\n${count(open, 'change')} still to settle. ${remedy}` : 'No drift is left.');
  console.log(lines.join('\n'));
  return open > 0 ? EXIT.findings : EXIT.ok;
}

/** So that a change reaches every layer of a stack in one run. */
function lowestFirst(pairs: Comparison[]): Comparison[] {
  const seen = new Set<Comparison>();
  const ordered: Comparison[] = [];
  const visit = (pair: Comparison): void => {
    if (seen.has(pair)) return;
    seen.add(pair);
    pairs.filter(({ cover }) => cover === pair.original).forEach(visit);
    ordered.push(pair);
  };
  pairs.forEach(visit);
  return ordered;
}
