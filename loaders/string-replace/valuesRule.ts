import type { Edit } from '../../shared/text/edits';
import type { Job } from '../../shared/steps/job';
import { createWordFinder } from '../../shared/text/words';
import { isValuePosition } from './isValuePosition';

export function valuesRule(
  values: Record<string, string | number | boolean>,
): (text: string, job: Job) => Edit[] {
  const findWords = createWordFinder(Object.keys(values));
  return (text, job) => {
    const matches = findWords(text).filter((match) => isValuePosition(text, match));
    const counts = new Map<string, number>();
    for (const { word } of matches) counts.set(word, (counts.get(word) ?? 0) + 1);
    for (const [key, count] of counts) job.note({ kind: 'string', key, value: String(values[key]), count });
    return matches.map(({ word, start, end }) => ({ start, end, text: String(values[word]) }));
  };
}
