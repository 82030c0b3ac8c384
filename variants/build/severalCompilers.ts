// A framework builds one source tree with several compilers: for the browser, for the server. A key that any of them uses is used.
import type { VariantReport } from '../report';

/** The messages that every compiler gave. */
export const commonTo = ([first = [], ...others]: readonly (readonly string[])[]): string[] =>
  first.filter((message) => others.every((messages) => messages.includes(message)));

/** One report, the same in whichever order the compilers finish. */
export function joinReports(reports: readonly VariantReport[]): VariantReport {
  if (reports.length === 1) return reports[0]!;
  const join = <Entry extends { file?: string; from?: string; line?: number }>(lists: Entry[][]): Entry[] => {
    const placeOf = ({ file, from }: Entry): string => file ?? from ?? '';
    const texts = [...new Set(lists.flat().map((entry) => JSON.stringify(entry)))].sort();
    return texts
      .map((text) => JSON.parse(text) as Entry)
      .sort((a, b) =>
        placeOf(a) === placeOf(b) ? (a.line ?? 0) - (b.line ?? 0) : placeOf(a) < placeOf(b) ? -1 : 1,
      );
  };
  const undecided = join(reports.map((report) => report.undecided ?? []));
  return {
    ...reports[0]!,
    branches: join(reports.map(({ branches }) => branches)),
    strings: join(reports.map(({ strings }) => strings)),
    files: join(reports.map(({ files }) => files)),
    modules: join(reports.map(({ modules }) => modules)),
    ...(undecided.length > 0 && { undecided }),
  };
}
