// A loader may build a file for itself and take the result, as mini-css-extract-plugin's does. webpack hands the
// borrowed module's file dependencies on to the borrower, but not its value dependencies, so we hand on its record.
import type { Compilation, Module } from 'webpack';
import { isForeign } from '../chain';
import { fileDependenciesOf, loadersOf } from '../internals/buildInfo';
import { wasBuilt, withImports } from '../internals/compilation';
import { addInfluences, recordOf, type ModuleRecord } from './record';

export class Borrowers {
  /** By file. */
  private readonly borrowed = new Map<string, ModuleRecord>();

  constructor(
    private readonly compilation: Compilation,
    private readonly parent: Borrowers | undefined,
  ) {}

  handOnRecords(recordFor: (module: Module) => ModuleRecord): void {
    const { compilation } = this;
    const borrowers = [...compilation.modules].filter(
      (module) => wasBuilt(compilation, module) && !recordOf(module)?.hasRun,
    );
    if (borrowers.length === 0 && !this.parent) return;
    this.findBorrowed();
    for (const [file, record] of this.borrowed) this.parent?.borrowed.set(file, record);

    for (const module of borrowers) {
      const file = module.nameForCondition() ?? '';
      const files = this.borrowed.size > 0 ? fileDependenciesOf(module) : [];
      const lenders = files.flatMap((dependency) => this.borrowed.get(dependency) ?? []);
      if (lenders.length === 0 && loadersOf(module).every(isForeign)) continue;

      const record = recordFor(module);
      if (lenders.includes(record)) continue;
      const own = lenders.find((lender) => lender.file === file && lender.fingerprint === record.fingerprint);
      const others = lenders.filter((lender) => lender !== own);
      const attachments = own?.attachments
        ? { ...record.attachments, ...own.attachments }
        : record.attachments;
      Object.assign(record, own, { attachments, canReplay: own !== undefined && others.length === 0 });
      // Other files may have other loaders, whose options this module's fingerprint does not cover.
      const isOpaque = others.some((lender) => lender.influences.length > 0 || lender.attachments);
      addInfluences(module, record, isOpaque ? ['outside'] : []);
    }
  }

  private findBorrowed(): void {
    const { modules, moduleGraph } = this.compilation;
    const isLent = (module: Module): boolean =>
      this.parent !== undefined ||
      [...moduleGraph.getIncomingConnections(module)].some(({ dependency }) =>
        dependency?.type.startsWith('loader'),
      );
    for (const module of withImports(moduleGraph, [...modules].filter(isLent))) {
      const record = recordOf(module);
      if (record) this.borrowed.set(record.file, record);
    }
  }
}
