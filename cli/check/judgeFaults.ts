import { getOrCreate } from '../../shared/objects';
import { count } from '../terminal';
import { isBuiltFromSources } from './checkUncovered';
import type { Fault, Survey } from './survey';

const keyOf = ({ place, message }: Fault): string => [place.file, place.line, place.column, message].join();

/** A fault is an error unless there is evidence that the variant does not build its file. */
export function judgeFaults(survey: Survey): void {
  const { findings } = survey;
  const faults = survey.faults.flatMap((fault) =>
    fault.use.group.split(survey.behaviour()).map((group) => ({ ...fault, use: { ...fault.use, group } })),
  );
  const unbuilt: Fault[] = [];
  const errors = new Set<string>();
  const byCause = new Map<string, Fault[]>();
  for (const [index, fault] of faults.entries()) {
    const { use, missingIn, cause = index } = fault;
    if (breaksBuild(fault, survey)) {
      errors.add(keyOf(fault));
      getOrCreate(byCause, `${use.group.view.name}\0${cause}`, () => []).push(fault);
    } else if (!missingIn && use.group.view.pipeline.covers(use.file)) unbuilt.push(fault);
  }
  for (const [first, ...rest] of byCause.values()) {
    const { use, place, message, cause } = first!;
    const more = `${count(rest.length, 'more import')} ${rest.length === 1 ? 'fails' : 'fail'} for the same reason`;
    const note = rest.length === 0 ? '' : message.endsWith(cause!) ? ` ${more}.` : ` ${more}: ${cause}`;
    findings.add('error', place, message + note, use.group.names);
  }
  for (const fault of unbuilt.filter((one) => !errors.has(keyOf(one)))) {
    const advice =
      'No build fails for it, as the variant does not import this file. Forbid the file to keep it out of an export.';
    findings.add('warning', fault.place, `${fault.message} ${advice}`, fault.use.group.names);
  }
}

function breaksBuild(
  {
    use: {
      group: { view },
      file,
    },
    missingIn,
  }: Fault,
  { importers }: Survey,
): boolean {
  if (!view.pipeline.covers(file)) return isBuiltFromSources(file, view, importers, true);
  const { roots, isCutOff } = importers.ancestryOf(file, view);
  // What is left is a test, which may mock what it imports, or a circle of imports.
  if (roots.length === 0) return !isCutOff && !missingIn;
  return !(missingIn === 'all' && importers.isLeftOver(file, view));
}
