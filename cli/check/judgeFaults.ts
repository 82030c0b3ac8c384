import { getOrCreate } from '../../shared/objects';
import type { Importers } from '../imports/importers';
import { count } from '../terminal';
import { isBuiltFromSources } from './checkUncovered';
import type { Fault, Survey } from './survey';

const keyOf = ({ place, message }: Fault): string => [place.file, place.line, place.column, message].join();

/** A fault is an error unless there is evidence that the variant does not build its file. */
export function judgeFaults({ faults, findings }: Survey, importers: Importers): void {
  const unbuilt: Fault[] = [];
  const errors = new Set<string>();
  const byCause = new Map<string, Fault[]>();
  for (const [index, fault] of faults.entries()) {
    const { use, missingIn, cause = index } = fault;
    if (breaksBuild(fault, importers)) {
      errors.add(keyOf(fault));
      getOrCreate(byCause, `${use.view.name}\0${cause}`, () => []).push(fault);
    } else if (!missingIn && use.view.pipeline.covers(use.file)) unbuilt.push(fault);
  }
  for (const [first, ...rest] of byCause.values()) {
    const { use, place, message, cause } = first!;
    const more = `${count(rest.length, 'more import')} ${rest.length === 1 ? 'fails' : 'fail'} for the same reason`;
    const note = rest.length === 0 ? '' : message.endsWith(cause!) ? ` ${more}.` : ` ${more}: ${cause}`;
    findings.add('error', place, message + note, use.view.name);
  }
  for (const fault of unbuilt.filter((one) => !errors.has(keyOf(one)))) {
    const advice =
      'No build fails for it, as the variant does not import this file. Forbid the file to keep it out of an export.';
    findings.add('warning', fault.place, `${fault.message} ${advice}`, fault.use.view.name);
  }
}

function breaksBuild({ use: { view, file }, missingIn }: Fault, importers: Importers): boolean {
  if (!view.pipeline.covers(file)) return isBuiltFromSources(file, view, importers, true);
  const { roots, isCutOff } = importers.ancestryOf(file, view);
  // What is left is a test, which may mock what it imports, or a circle of imports.
  if (roots.length === 0) return !isCutOff && !missingIn;
  return !(missingIn === 'all' && importers.isLeftOver(file, view));
}
