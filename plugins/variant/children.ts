import type { Compilation } from 'webpack';

export const withChildren = (compilation: Compilation): Compilation[] => [
  compilation,
  ...compilation.children.flatMap(withChildren),
];

/** Keeps a finding for each compilation. In watch mode, html-webpack-plugin reuses a child's result without running it. */
export class ChildMemory<Finding> {
  private readonly findings = new WeakMap<Compilation, Finding>();
  private templates: Finding[] = [];

  set(compilation: Compilation, finding: Finding): void {
    this.findings.set(compilation, finding);
  }

  /** The findings of a build's compilation and its children. */
  all(root: Compilation): Finding[] {
    const isTemplate = ({ name }: Compilation): boolean => name === 'HtmlWebpackCompiler';
    const of = (compilations: Compilation[]): Finding[] =>
      compilations.flatMap((compilation) =>
        this.findings.has(compilation) ? [this.findings.get(compilation)!] : [],
      );
    const compilations = withChildren(root);
    if (compilations.some(isTemplate)) this.templates = of(compilations.filter(isTemplate));
    return [...this.templates, ...of(compilations.filter((compilation) => !isTemplate(compilation)))];
  }
}
