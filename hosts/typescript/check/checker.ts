import type { TsFileSystem } from '../compiler/fileSystem';

/** A place is in the text that the variant has. An error with no file is about the project. */
export interface TypeProblem {
  file?: string;
  line: number;
  column: number;
  code: number;
  message: string;
}

export interface CheckResult {
  problems: TypeProblem[];
  /** The tsconfigs that the project refers to. */
  references: string[];
}

/** Checks one project, for one variant after another. */
export type ProjectChecker = (
  fileSystem: TsFileSystem,
  onFile: (done: number, total: number) => void,
) => CheckResult;

/** One generation of TypeScript's API. */
export type CreateChecker = (tsconfig: string) => ProjectChecker;
