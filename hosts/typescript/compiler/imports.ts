import { sourceOfOutput, type Referenced } from './references';
import type { FileOptions, Resolve, TsFileSystem } from './fileSystem';

/** Follows a variant's imports. A forbidden file is not found, as in an export. */
export class Imports {
  private readonly forbidden = new Set<string>();

  constructor(
    private readonly fileSystem: TsFileSystem,
    private readonly referenced: readonly Referenced[],
  ) {}

  route(request: string, importer: string, options: FileOptions, resolve: Resolve): string | undefined {
    const outputs = new Map<string, string>();
    const target = this.fileSystem.route(request, importer, options, (...question) => {
      const found = resolve(...question);
      const source = found && sourceOfOutput(found, this.referenced);
      if (source) outputs.set(source, found);
      return source;
    });
    if (target === undefined || !this.fileSystem.forbids(target))
      return target && (outputs.get(target) ?? target);
    this.forbidden.add(request);
    return undefined;
  }

  /** Says why a module that is plainly there cannot be found. */
  explain<Problem extends { message: string }>(problem: Problem): Problem {
    const request = /^Cannot find module.*? '(.+?)'/.exec(problem.message)?.[1];
    if (request === undefined || !this.forbidden.has(request)) return problem;
    const remedy = 'Put the import behind a directive, or swap the file.';
    return { ...problem, message: `Cannot find module '${request}', as it is forbidden. ${remedy}` };
  }
}
