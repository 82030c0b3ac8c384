import { forbiddenImport } from '../../../variants/build/guardModule';
import { describeChain } from '../../../variants/build/importChain';
import type { View } from '../../../variants/view';
import type { Trace } from '../traces';

/** Turbopack shows no module graph afterwards, so this cannot wait for the audit. */
export function requireAllowed(file: string, view: View): void {
  if (view.forbids(file)) throw forbiddenImport(view, file);
}

/** For a build that failed: how each forbidden file was reached, which its loader could not know. */
export function explainForbidden(view: View, traces: Trace[]): string[] {
  const importersOf = (file: string): string[] =>
    traces.flatMap((trace) => (trace.file !== file && trace.imports.includes(file) ? trace.file : []));
  return [...new Set(traces.map(({ file }) => file))]
    .filter((file) => view.forbids(file) && importersOf(file).length > 0)
    .map(
      (file) =>
        `${view.nameOf(file)} is forbidden.\n  ${describeChain(file, importersOf, (one) => view.nameOf(one))}`,
    );
}
