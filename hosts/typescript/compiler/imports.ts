import { sourceOfOutput, type Referenced } from './outputs';
import type { FileOptions, Resolve, Sources } from './sources';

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
  explain<Fault extends { message: string }>(fault: Fault): Fault {
    const request = /^Cannot find module.*? '(.+?)'/.exec(fault.message)?.[1];
    if (request === undefined || !this.forbidden.has(request)) return fault;
    const remedy = 'Put the import behind a directive, or swap the file.';
    return { ...fault, message: `Cannot find module '${request}', as it is forbidden. ${remedy}` };
  }
}
