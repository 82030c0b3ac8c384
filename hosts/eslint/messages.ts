// Makes one list of the messages of all texts.
import type { Linter } from 'eslint';
import { getOrCreate } from '../../shared/objects';
import type { Range } from '../../shared/text/edits';
import type { View } from '../../variants';
import { gapsOf, isAboutBlanks } from './blanks';
import { editOf, FixGuard, type Proposal } from './fixes';
import type { LintedFile } from './lintedFile';
import { FORBIDDEN_IMPORT } from './rules';
import { isLive, type VariantText } from './texts';

const UNDEFINED_NAME = [
  'no-undef',
  'react/jsx-no-undef',
  'vue/no-undef-components',
  'vue/no-undef-properties',
];

export const ANY_VARIANT = [
  ...UNDEFINED_NAME,
  'no-redeclare',
  '@typescript-eslint/no-redeclare',
  'no-const-assign',
  'no-dupe-args',
  'no-dupe-keys',
  'no-dupe-class-members',
  '@typescript-eslint/no-dupe-class-members',
  'no-duplicate-case',
  'vue/no-dupe-keys',
];

/** A message of one text. */
export interface Report extends Proposal {
  range: Range;
  views: View[];
}

/** `lists` has the messages of each of the file's texts. */
export function joinMessages(
  file: LintedFile,
  lists: Linter.LintMessage[][],
  anyVariant: Set<string>,
): Linter.LintMessage[] {
  const reports = file.texts.flatMap((text, index) => reportsOf(lists[index]!, text));
  const guard = new FixGuard(file);
  const messages = groupBy(reports, subjectOf).flatMap((group) => {
    const { message, range } = group[0]!;
    const active = group.filter((report) => !isSuppressed(report));
    const needsOne = message.fatal || message.ruleId === FORBIDDEN_IMPORT || anyVariant.has(message.ruleId!);
    const lacksIt = (text: VariantText): boolean =>
      isLive({ start: range.start, end: range.start + 1 }, text) && !active.some((one) => one.text === text);
    const stands = active.length > 0 && (needsOne || !file.texts.some(lacksIt));

    const shown = stands ? active : group.filter(isSuppressed);
    return groupBy(shown, (report) => report.message.message).flatMap((same) => {
      const label = message.ruleId === FORBIDDEN_IMPORT ? '' : file.label(same.flatMap(({ views }) => views));
      // One text may have the same message twice, as for each of two names in one place.
      const own = same.filter(({ text }) => text === same[0]!.text);
      return own.map((report) => withLabel(guard.withSafeFixes(report, active), label));
    });
  });
  return [...directiveErrors(file), ...messages].sort((a, b) => a.line - b.line || a.column - b.column);
}

function reportsOf(messages: Linter.LintMessage[], text: VariantText): Report[] {
  if (messages.length === 0) return [];
  const lineEnds = text.text.matchAll(/\r\n|[\r\n\u2028\u2029]/g);
  const starts = [0, ...Array.from(lineEnds, (match) => match.index + match[0].length)];
  const offsetOf = (line = 1, column = 1): number =>
    (starts[Math.max(0, line - 1)] ?? text.text.length) + Math.max(0, column - 1);
  const gaps = gapsOf(text);

  return messages.flatMap((message) => {
    const { line, column, endLine = line, endColumn = column, ruleId, fatal, fix } = message;
    const range = { start: offsetOf(line, column), end: offsetOf(endLine, endColumn) };
    if (!fatal && isAboutBlanks(range, fix && editOf(fix, text.text), text, gaps)) return [];
    const name = UNDEFINED_NAME.includes(ruleId!) && text.text.slice(range.start, range.end);
    const views = name ? text.views.filter((view) => !supplies(view, name)) : text.views;
    return views.length > 0 ? { message, text, range, views } : [];
  });
}

/** Whether the build puts something in the place of a name that the code never declares. */
function supplies({ variant }: View, name: string): boolean {
  const { strings, text, define, provide, filename } = variant;
  const injected = filename
    ? (filename.multiple ?? [{}]).map((one) => one.name ?? filename.name ?? '__filename')
    : [];
  return Object.hasOwn({ ...strings, ...text, ...define, ...provide }, name) || injected.includes(name);
}

/** A rule may word one fault differently for each text, as in "has a complexity of 21". */
const subjectOf = ({ range, message: { ruleId, messageId, message } }: Report): string =>
  [range.start, ruleId, messageId ?? message].join();

const isSuppressed = ({ message }: Report): boolean => 'suppressions' in message;

function withLabel(message: Linter.LintMessage, label: string): Linter.LintMessage {
  // As in `check`: no build fails for it.
  const isMild = message.ruleId === FORBIDDEN_IMPORT && message.messageId === 'type';
  return { ...message, message: message.message + label, severity: isMild ? 1 : message.severity };
}

const directiveErrors = (file: LintedFile): Linter.LintMessage[] =>
  groupBy(file.errors, ({ error }) => error.message).map((same) => {
    const { reason, line = 1, column = 1 } = same[0]!.error;
    const message = reason + file.label(same.map(({ view }) => view));
    return { ruleId: null, fatal: true, severity: 2, message, line, column };
  });

function groupBy<T>(items: T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) getOrCreate(groups, keyOf(item), () => []).push(item);
  return [...groups.values()];
}
