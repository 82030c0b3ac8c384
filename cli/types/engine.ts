import { sourceOfOutput, type Referenced } from '../../variants/typescript/outputs';
import type { FileOptions, Resolve, Sources } from '../../variants/typescript/sources';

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

/** Follows a variant's imports. A forbidden file is not found, as in an export. */
export class Imports {
  private readonly forbidden = new Set<string>();

  constructor(
    private readonly sources: Sources,
    private readonly referenced: readonly Referenced[],
  ) {}

  route(request: string, importer: string, options: FileOptions, resolve: Resolve): string | undefined {
    const outputs = new Map<string, string>();
    const target = this.sources.route(request, importer, options, (...question) => {
      const found = resolve(...question);
      const source = found && sourceOfOutput(found, this.referenced);
      if (source) outputs.set(source, found);
      return source;
    });
    if (target === undefined || !this.sources.forbids(target))
      return target && (outputs.get(target) ?? target);
    this.forbidden.add(request);
    return undefined;
  }

  /** Says why a module that is plainly there cannot be found. */
  explain(fault: TypeFault): TypeFault {
    const request = /^Cannot find module.*? '(.+?)'/.exec(fault.message)?.[1];
    if (request === undefined || !this.forbidden.has(request)) return fault;
    const remedy = 'Put the import behind a directive, or swap the file.';
    return { ...fault, message: `Cannot find module '${request}', as it is forbidden. ${remedy}` };
  }
}

/** The projects that `references` lead to, at any depth. */
export function allReferenced<Project>(
  references: readonly string[],
  open: (tsconfig: string) => (Project & { references: readonly string[] }) | undefined,
): Project[] {
  const tsconfigs = new Set(references);
  const projects: Project[] = [];
  for (const tsconfig of tsconfigs) {
    const project = open(tsconfig);
    if (project) projects.push(project);
    for (const next of project?.references ?? []) tsconfigs.add(next);
  }
  return projects;
}
