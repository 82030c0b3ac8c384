import { VariantError } from '../../shared/errors';
import type { Draft } from '../../shared/steps/draft';
import type { Job } from '../../shared/steps/job';
import type { Edit } from '../../shared/text/edits';
import { createLocator } from '../../shared/text/position';
import type { WordMatch } from '../../shared/text/words';
import { createMentionFinder, placeMentions, type PlacedKey } from './findKeys';
import { isInert, isObvious } from './isObvious';
import type { ReplaceRule } from './schema';

interface Entry {
  value: string;
  isText: boolean;
}

/** `values` and `text` in one pass, so that no value is searched for keys. A key in both is text. */
export function keysRule({ values = {}, text = {} }: ReplaceRule): (draft: Draft, job: Job) => Edit[] {
  const entries = new Map<string, Entry>();
  for (const [key, value] of Object.entries(values))
    entries.set(key, { value: String(value), isText: false });
  for (const [key, value] of Object.entries(text)) entries.set(key, { value: String(value), isText: true });
  const findMentions = createMentionFinder([...entries.keys()]);
  const inert = new Set(
    [...entries].flatMap(([key, { value, isText }]) => (!isText && isInert(value) ? key : [])),
  );

  return (draft, job) => {
    const mentions = findMentions(draft.text);
    if (mentions.every((mention) => inert.has(mention.word) && isObvious(draft.text, mention))) {
      noteCounts(mentions, entries, job);
      return mentions.map(({ word, start, end }) => ({ start, end, text: entries.get(word)!.value }));
    }
    const origin = { file: job.file, query: job.query, isCompiled: () => job.isCompiled() };
    const keys = placeMentions(draft.text, mentions, origin);
    noteCounts(keys, entries, job);
    warnOfSyntax(keys, entries, draft);
    return editsFor(keys, entries, draft.text);
  };
}

function noteCounts(keys: readonly WordMatch[], entries: Map<string, Entry>, job: Job): void {
  const counts = new Map<string, number>();
  for (const { word } of keys) counts.set(word, (counts.get(word) ?? 0) + 1);
  for (const [key, count] of counts) job.note({ kind: 'string', key, value: entries.get(key)!.value, count });
}

/** Once for each key in a file. */
function warnOfSyntax(keys: readonly PlacedKey[], entries: Map<string, Entry>, draft: Draft): void {
  const locate = createLocator(draft.text);
  const warned = new Set<string>();
  for (const { word, start, place } of keys) {
    const { value, isText } = entries.get(word)!;
    if (isText || warned.has(word) || !place.isDisturbedBy?.(value)) continue;
    warned.add(word);
    const reason =
      `${word} stands in ${place.name}, where its value ${shown(value)} is read as syntax. ` +
      `If the value is text, move ${word} to the option text, which escapes it.`;
    draft.warn(new VariantError(reason, locate(start)));
  }
}

function editsFor(keys: readonly PlacedKey[], entries: Map<string, Entry>, source: string): Edit[] {
  const insertions = new Map<number, Edit>();
  const edits = keys.map(({ word, start, end, place }): Edit => {
    const { value, isText } = entries.get(word)!;
    const written = isText ? place.escape(value) : value;
    if (written === undefined) {
      const remedy =
        place.remedy ?? 'Give it a plain value, or move it to strings or values and escape it yourself.';
      const reason = `${word} stands in ${place.name}, where no escaping is known for the text ${shown(value)}.`;
      throw new VariantError(`${reason} ${remedy}`, createLocator(source)(start));
    }
    for (const insertion of (isText && place.surround?.(value)) || []) {
      const at = start + insertion.start;
      insertions.set(at, { start: at, end: at, text: insertion.text });
    }
    return { start, end, text: (place.prefix ?? '') + written };
  });
  return [...insertions.values(), ...edits].sort((a, b) => a.start - b.start);
}

const shown = (value: string): string => JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
