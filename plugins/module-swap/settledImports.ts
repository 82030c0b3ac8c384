import type { Compilation, Dependency, ResolveData } from 'webpack';

/** What a resolver reads for itself, though a script may import it too. */
const STEERS_RESOLVER = /\.json$/;

/**
 * In watch mode, the imports that no rule had a say in. That holds while files are only edited: a file that comes or
 * goes can lead any import elsewhere.
 */
export class SettledImports {
  private requests = new WeakMap<Dependency, string>();
  private moduleFiles = new Set<string | null>();

  start({ compiler: { modifiedFiles, removedFiles } }: Compilation): void {
    const isEdit = (file: string): boolean => this.moduleFiles.has(file) && !STEERS_RESOLVER.test(file);
    if (!modifiedFiles?.size || removedFiles?.size !== 0 || ![...modifiedFiles].every(isEdit))
      this.requests = new WeakMap();
  }

  finish({ compiler, modules }: Compilation): void {
    this.moduleFiles = new Set(compiler.watchMode ? [...modules].map((one) => one.nameForCondition()) : []);
  }

  add(dependency: Dependency, request: string): void {
    this.requests.set(dependency, request);
  }

  has({ dependencies, request }: ResolveData): boolean {
    return this.requests.get(dependencies[0]!) === request;
  }
}
