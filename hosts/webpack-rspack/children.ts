import type { Compilation } from 'webpack';
import { getOrCreate } from '../../shared/objects';

export const withChildren = (compilation: Compilation): Compilation[] => [
  compilation,
  ...compilation.children.flatMap(withChildren),
];

const rootOf = (compilation: Compilation): Compilation =>
  compilation.compiler.parentCompilation ? rootOf(compilation.compiler.parentCompilation) : compilation;

/** Keeps a finding for each compilation. In watch mode, html-webpack-plugin reuses a child's result without running it. */
export class ChildMemory<Finding> {
  private readonly findings = new WeakMap<Compilation, Map<Compilation, Finding>>();
  private templates: Finding[] = [];

  set(compilation: Compilation, finding: Finding): void {
    // Angular takes its child compilations off `children`.
    getOrCreate(this.findings, rootOf(compilation), () => new Map<Compilation, Finding>()).set(
      compilation,
      finding,
    );
  }

  /** The findings of a build's compilation and its children. */
  all(root: Compilation): Finding[] {
    const found = [...(this.findings.get(root) ?? [])];
    const of = (areTemplates: boolean): Finding[] =>
      found.flatMap(([{ name }, finding]) =>
        (name === 'HtmlWebpackCompiler') === areTemplates ? [finding] : [],
      );
    if (of(true).length > 0) this.templates = of(true);
    return [...this.templates, ...of(false)];
  }
}
