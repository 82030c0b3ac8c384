import type { Compilation, Module, NormalModule } from 'webpack';
import type { VariantError } from '../../shared/errors';

export const PLUGIN_NAME = 'VariantPlugin';

/** The path without its query, and without webpack's escapes for `#` and `?`. */
export const pathOfResource = (resource: string): string =>
  /^(?:\0.|[^?#\0])*/.exec(resource)![0].replace(/\0(.)/g, '$1');

export function fileOf(module: Module): string | undefined {
  const { resource } = module as Partial<NormalModule>;
  return resource ? pathOfResource(resource) : undefined;
}

export const isStylesheet = (file: string): boolean => /\.(?:css|s[ac]ss|less|styl)$/i.test(file);

export const withChildren = (compilation: Compilation): Compilation[] => [
  compilation,
  ...compilation.children.flatMap(withChildren),
];

export function toWebpackError(compilation: Compilation, { message }: VariantError): Error {
  const error = new compilation.compiler.webpack.WebpackError(message);
  return Object.assign(error, { name: 'VariantError', hideStack: true, stack: '' });
}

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
