import type { Range } from '../../shared/text/edits';

const COMMENT = /(?<![^\s;{}(),])\/\/[^\r\n]*|\/\*[^]*?(?:\*\/|$)|<!--[^]*?(?:-->|$)/g;
const WORD = /[\w$\x80-\uffff]+/g;

/** Compilers add and remove these, so they prove nothing. */
const COMPILERS_WORDS = new Set(
  `as async await break case catch class const continue declare default delete do else enum export extends false
  finally for from function get if implements import in instanceof interface let new null of return set static super
  switch this throw true try type typeof undefined var void while yield string number boolean object symbol any
  unknown readonly private public protected Object Array Symbol Promise Error TypeError String Number Boolean value
  key name id length call apply prototype constructor enumerable configurable writable exports module require target
  source result next done props children render setup script style template scoped lang data 0 1 2`.split(
    /\s+/,
  ),
);

function wordsIn(text: string): Map<string, number> {
  const counts = new Map<string, number>();
  for (const [word] of text.replace(COMMENT, ' ').matchAll(WORD))
    counts.set(word, (counts.get(word) ?? 0) + 1);
  return counts;
}

/**
 * The first dead range of `written` whose code is in `compiled`. It shows by a word that the live text lacks, or, if
 * `compiled` stands for the whole file, by all of its words being there more often than in the live text.
 */
export function findSurvivor(
  written: string,
  dead: readonly Range[],
  live: string,
  compiled: string,
  isWholeFile: boolean,
): Range | undefined {
  const [inLive, inCompiled] = [wordsIn(live), wordsIn(compiled)];
  const isInExcess = (word: string): boolean => (inCompiled.get(word) ?? 0) > (inLive.get(word) ?? 0);
  return dead.find(({ start, end }) => {
    const all = [...wordsIn(written.slice(start, end)).keys()];
    const telling = all.filter((word) => !COMPILERS_WORDS.has(word));
    // A minifier makes up short names.
    if (telling.some((word) => word.length > 2 && !inLive.has(word) && inCompiled.has(word))) return true;
    const judged =
      telling.length > 0 ? telling : all.filter((word) => !/^(?:true|false|const|let)$/.test(word));
    return isWholeFile && judged.length > 0 && judged.every(isInExcess);
  });
}
