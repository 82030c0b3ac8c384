import { VariantError } from '../../shared/errors';

/** Plain data, as it is stored with a tree and told again while its file stays the same. */
export interface Problem {
  severity: 'error' | 'warning';
  /** Absolute. */
  file: string;
  line?: number;
  column?: number;
  message: string;
  /** Set where the problem is one of this variant's settings, and not of the file alone. */
  variant?: string;
}

/** Rethrows what is not a user's mistake. */
export function problemOf(severity: Problem['severity'], file: string, error: unknown): Problem {
  if (!(error instanceof VariantError)) throw error;
  return { severity, file, line: error.line, column: error.column, message: error.reason };
}

export const warningIn = (file: string, message: string): Problem => ({ severity: 'warning', file, message });

export const isError = ({ severity }: Problem): boolean => severity === 'error';
