// Which fixes and suggestions are safe to make in the source.
import type { Linter, Rule } from 'eslint';
import { lineEndFrom } from '../../loaders/ifdef/comments';
import { lineAfter } from '../../loaders/ifdef/nextLine';
import { readDirectives } from '../../loaders/ifdef/readDirectives';
import { createMentionFinder, findKeys } from '../../loaders/string-replace/findKeys';
import { lazy } from '../../shared/libraries';
import { applyEdits, type Edit, type Range } from '../../shared/text/edits';
import type { LintedFile } from './lintedFile';
import { isLive, overlaps, type VariantText } from './texts';

export interface Proposal {
  message: Linter.LintMessage;
  text: VariantText;
}

/** What a fix really changes. Many rules claim more, so that no other fix is made nearby. */
export function editOf({ range: [from, to], text: replacement }: Rule.Fix, text: string): Edit {
  // A range starts at -1 to take in the byte order mark.
  let [start, end, head, tail] = [from, to, 0, replacement.length];
  while (start < end && head < tail && text[start] === replacement[head])
    [start, head] = [start + 1, head + 1];
  while (start < end && head < tail && text[end - 1] === replacement[tail - 1])
    [end, tail] = [end - 1, tail - 1];
  return { start, end, text: replacement.slice(head, tail) };
}

const fixesOf = ({ fix, suggestions = [] }: Linter.LintMessage): Rule.Fix[] => [
  ...(fix ? [fix] : []),
  ...suggestions.map((suggestion) => suggestion.fix),
];

const countLineEnds = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

export class FixGuard {
  private readonly keys = lazy(() => [
    ...new Set(
      this.file.owners.flatMap(({ variant }) => Object.keys({ ...variant.strings, ...variant.text })),
    ),
  ]);
  private readonly findMentions = lazy(() => createMentionFinder(this.keys()));
  private readonly mentions = lazy(() => this.findMentions()(this.file.source));
  private readonly directives = lazy(() => this.directivesIn(this.file.source));

  constructor(private readonly file: LintedFile) {}

  /** `agreeing` has the messages of all texts about the same fault. */
  withSafeFixes({ message, text }: Proposal, agreeing: Proposal[]): Linter.LintMessage {
    const { fix, suggestions, ...plain } = message;
    const safeFix = fix && this.inSource(fix, text, agreeing);
    const safeSuggestions = (suggestions ?? []).flatMap((suggestion) => {
      const safe = this.inSource(suggestion.fix, text, agreeing);
      return safe ? { ...suggestion, fix: safe } : [];
    });
    return {
      ...plain,
      ...(safeFix && { fix: safeFix }),
      ...(safeSuggestions.length > 0 && { suggestions: safeSuggestions }),
    };
  }

  /** Undefined if the fix is not safe. */
  private inSource(fix: Rule.Fix, own: VariantText, agreeing: Proposal[]): Rule.Fix | undefined {
    const { source, texts, otherTexts, isIncomplete } = this.file;
    const edit = editOf(fix, own.text);
    const agrees = (text: VariantText): boolean =>
      agreeing.some(
        (other) =>
          other.text === text &&
          fixesOf(other.message).some((one) => isSameEdit(editOf(one, text.text), edit)),
      );
    const lacks = ({ blanked }: VariantText): boolean =>
      blanked.some(({ start, end }) => start < edit.start && edit.end < end);
    const isSafe =
      !isIncomplete &&
      [...texts, ...otherTexts].every((text) => lacks(text) || (isLive(edit, text) && agrees(text))) &&
      isLive(edit, own) &&
      this.keepsDirectives(edit, own) &&
      this.keepsKeys(edit, own);
    if (!isSafe) return undefined;
    // The range stays, and gets back what was blanked in it.
    const [from, to] = fix.range;
    const kept = (start: number, end: number): string => source.slice(Math.max(0, start), Math.max(0, end));
    return { range: fix.range, text: kept(from, edit.start) + edit.text + kept(edit.end, to) };
  }

  /** A line comment stands alone on its line. A prefix and a one-line directive each stand for one line. */
  private keepsDirectives(edit: Edit, { blanked }: VariantText): boolean {
    const { source } = this.file;
    const between = (range: Range): string =>
      range.end <= edit.start ? source.slice(range.end, edit.start) : source.slice(edit.end, range.start);
    const near = blanked.filter((range) => /^[^\r\n]*(?:\r\n?|\n)?[^\r\n]*$/.test(between(range)));
    if (near.length === 0 || edit.end <= 0) return true;
    if (this.directivesIn(applyEdits(source, [edit])).outline !== this.directives().outline) return false;
    const movesLines = countLineEnds(source.slice(edit.start, edit.end)) + countLineEnds(edit.text) > 0;
    const touches = ({ start, end }: Range): boolean => start <= edit.end && edit.start <= end;
    return !movesLines || !this.directives().singleLines.some(touches);
  }

  private directivesIn(source: string): { outline: string; singleLines: Range[] } {
    const found = this.file.syntaxes.flatMap((settings) => {
      const directives = readDirectives(source, settings)?.directives ?? [];
      const prefixes = settings.uncomment ? [...source.matchAll(settings.uncomment)] : [];
      return [
        ...directives.map((directive) => ({
          words: directive.name + directive.argument,
          line: directive.kind === 'line' ? lineAfter(source, directive) : undefined,
        })),
        ...prefixes.map(({ index }) => ({
          words: '',
          line: { start: index, end: lineEndFrom(source, index) },
        })),
      ];
    });
    return {
      outline: found.map(({ words }) => words).join('\0'),
      singleLines: found.flatMap(({ line }) => line ?? []),
    };
  }

  /** `a['KEY']` must not become `a.KEY`, nor `"KEY"` `'KEY'` if a value has an apostrophe. */
  private keepsKeys(edit: Edit, { text }: VariantText): boolean {
    const reach = { start: edit.start - 1, end: edit.end + 1 };
    if (!this.mentions().some((mention) => overlaps(mention, reach))) return true;
    const { path, owners } = this.file;
    const usesIn = (code: string): string =>
      findKeys(path, code, this.keys())
        .map(({ word, place }) => {
          const fates = owners.map(({ variant: { strings, text = {} } }) =>
            word in text
              ? place.escape(String(text[word])) === undefined
              : place.isDisturbedBy?.(String(strings[word])),
          );
          return [word, place.kind === 'text', place.kind === 'comment', fates.map(Boolean)].join();
        })
        .sort()
        .join('\0');
    const fixed = applyEdits(text, [edit]);
    return (
      this.findMentions()(fixed).length === this.findMentions()(text).length && usesIn(fixed) === usesIn(text)
    );
  }
}

const isSameEdit = (a: Edit, b: Edit): boolean => a.start === b.start && a.end === b.end && a.text === b.text;
