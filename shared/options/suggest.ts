import { levenshtein } from '../libraries';

const sortedLetters = (word: string): string => [...word].sort().join('');

/** Edit distance, ignoring case, in which two swapped letters count as one mistake. */
export function typoDistance(a: string, b: string): number {
  const [left, right] = [a.toLowerCase(), b.toLowerCase()];
  const distance = levenshtein().distance(left, right);
  return distance === 2 && sortedLetters(left) === sortedLetters(right) ? 1 : distance;
}

/** ` Did you mean X?` for the closest candidate, or nothing if none is close. */
export function didYouMean(name: string, candidates: Iterable<string>): string {
  let best: string | undefined;
  let limit = Math.max(1, Math.floor(name.length / 3)) + 1;
  for (const candidate of candidates) {
    const distance = typoDistance(name, candidate);
    if (distance < limit) [best, limit] = [candidate, distance];
  }
  return best === undefined ? '' : ` Did you mean ${best}?`;
}
