import { VariantError } from '../../shared/errors';
import { toList } from '../../shared/objects';

/** What a diagnostic is about. Hosts choose by this, never by a message's text. */
export type DiagnosticCode =
  /** Text or a file that the variant leaves out is in the output. */
  | 'excluded-text'
  | 'forbidden-file'
  | 'forbidden-text'
  /** A file that the variant changes was compiled as it is on disk. */
  | 'unserved-file'
  | 'outside-include'
  /** A tool tried to write over a source. */
  | 'source-overwritten'
  /** The output folder holds files of an earlier build. */
  | 'leftover-files'
  /** A key, swap, overlay or limit matched nothing. Another build of the variant may use it. */
  | 'unused'
  | 'key-left'
  | 'broken-json'
  | 'inlined-constant'
  /** A mistake in the variants config or the options. */
  | 'config'
  /** A mistake in a source file, which a step found. */
  | 'source';

export interface Diagnostic {
  code: DiagnosticCode;
  /** An error means that no output may be written. */
  severity: 'error' | 'warning';
  problem: VariantError;
}

type Problem = VariantError | string;

const withSeverity =
  (severity: Diagnostic['severity']) =>
  (code: DiagnosticCode, problems: Problem | readonly Problem[] | undefined): Diagnostic[] =>
    toList(problems).map((problem) => ({
      code,
      severity,
      problem: typeof problem === 'string' ? new VariantError(problem) : problem,
    }));

export const asErrors = withSeverity('error');
export const asWarnings = withSeverity('warning');

/** Tells `warn` of the warnings, and gives the errors. */
export function errorsAmong(diagnostics: Diagnostic[], warn: (message: string) => void): VariantError[] {
  for (const { severity, problem } of diagnostics) if (severity === 'warning') warn(problem.message);
  return diagnostics.flatMap(({ severity, problem }) => (severity === 'error' ? problem : []));
}

/** For a host that stops at the first error. */
export function throwAll(errors: VariantError[]): void {
  if (errors.length > 0) throw new VariantError(errors.map(({ message }) => message).join('\n\n'));
}
