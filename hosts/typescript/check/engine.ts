import type { Sources } from '../compiler/sources';

/** A place is in the text that the variant has. An error with no file is about the project. */
export interface TypeFault {
  file?: string;
  line: number;
  column: number;
  code: number;
  message: string;
}

export interface Outcome {
  faults: TypeFault[];
  /** The tsconfigs that the project refers to. */
  references: string[];
}

/** Checks one project, for one variant after another. */
export type ProjectChecker = (sources: Sources, onFile: (done: number, total: number) => void) => Outcome;

/** One generation of TypeScript's API. */
export type Engine = (tsconfig: string) => ProjectChecker;
