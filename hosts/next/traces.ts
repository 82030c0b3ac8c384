// What a variant did to each file, as plain data that other processes can send.
import type { Note } from '../../shared/steps/job';
import { findUnused } from '../../variants/audit/findUnused';
import { diagnose, type Diagnostics } from '../../variants/layers/diagnostics';
import { Ledger, type Effect } from '../../variants/layers/ledger';
import { createLimits } from '../../variants/layers/limits';
import { createReport, type NotesByFile, type VariantReport } from '../../variants/report';
import type { View } from '../../variants/view';

export interface Trace {
  /** The file that was loaded, after overlays and swaps. */
  file: string;
  notes: Note[];
  effects: Effect[];
  limited: [limit: number, name: string][];
  imports: string[];
}

/** What one compiler, or the public folder, adds to a build. */
export interface Part {
  /** The messages about what matched nothing in it. */
  unused: string[];
  report: VariantReport;
}

export const createTrace = (file: string): Trace => ({
  file,
  notes: [],
  effects: [],
  limited: [],
  imports: [],
});

function ledgerOf(traces: Trace[]): Ledger {
  const ledger = new Ledger();
  for (const { file, effects, limited } of traces) {
    ledger.markedFiles.add(file);
    for (const effect of effects) ledger.add(effect);
    for (const [index, name] of limited) ledger.addLimited(index, name);
  }
  return ledger;
}

export function diagnoseTraces(view: View, traces: Trace[]): Diagnostics {
  const { swaps = [], overlays = [], limits = [] } = view.variant;
  return diagnose({
    options: { swaps, overlays, limits },
    overlays: view.pipeline.overlays,
    limits: createLimits(limits, view.root),
    ledger: ledgerOf(traces),
    disk: view.disk,
  });
}

export function partOf(view: View, traces: Trace[]): Part {
  const notes: NotesByFile = new Map(traces.map(({ file, notes }) => [file, notes]));
  const unused = [...findUnused(notes, view.pipeline), ...diagnoseTraces(view, traces).warnings];
  return {
    unused: unused.map(({ message }) => message),
    report: createReport(notes, ledgerOf(traces).replacements(), view.pipeline),
  };
}
