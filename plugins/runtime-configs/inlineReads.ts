// Writes values where they are read, so that the minifier can fold them in any chunk and behind any re-export.
import type { Compilation, Dependency } from 'webpack';
import { digestOf } from '../../shared/files/fingerprint';
import type { ImportDependency } from './dependencies';
import type { Read } from './findReads';
import { primitiveLiteralAt } from './literals';
import { PLUGIN_NAME } from './schema';

type Templates = Compilation['dependencyTemplates'];
type DependencyClass = Parameters<Templates['get']>[0];
type Template = NonNullable<ReturnType<Templates['get']>>;

/** Gives the reads that still need the config module. */
export function inlineReads(compilation: Compilation, reads: Read[], config: object): Read[] {
  const literals = new Map<ImportDependency, string>();
  for (const { dependency, valuePath } of reads) {
    const literal = valuePath && primitiveLiteralAt(config, valuePath);
    if (literal !== undefined && dependency.range) literals.set(dependency, literal);
  }
  replaceInOutput(compilation, literals);
  invalidateCaches(compilation, literals);
  return reads.filter(({ dependency }) => !literals.has(dependency));
}

function replaceInOutput(
  { dependencyTemplates }: Compilation,
  literals: Map<ImportDependency, string>,
): void {
  const classes = new Set(
    [...literals.keys()].map((dependency) => dependency.constructor as DependencyClass),
  );
  for (const dependencyClass of classes) {
    const original = dependencyTemplates.get(dependencyClass)!;
    const template = Object.create(original) as Template;
    template.apply = (dependency: Dependency, source, context) => {
      const literal = literals.get(dependency);
      if (literal === undefined) return original.apply(dependency, source, context);
      const { range, shorthand, asiSafe } = dependency as ImportDependency;
      const [start, end] = range!;
      // Unlike a bare literal, this is valid wherever the name was: before `**` or `.`, after `delete`.
      const expression = `[${literal}][0]`;
      if (shorthand) source.insert(end, `: ${expression}`);
      else source.replace(start, end - 1, asiSafe === false ? `;${expression}` : expression);
    };
    dependencyTemplates.set(dependencyClass, template);
  }
}

/** The hashes of the modules know nothing of these values, and webpack caches generated code and files by hash. */
function invalidateCaches(compilation: Compilation, literals: Map<ImportDependency, string>): void {
  const facts = [...literals].map(([{ ids, names }, literal]) => JSON.stringify([ids ?? names, literal]));
  const digest = digestOf(facts.sort().join());
  compilation.dependencyTemplates.updateHash(digest);
  const { JavascriptModulesPlugin } = compilation.compiler.webpack.javascript;
  JavascriptModulesPlugin.getCompilationHooks(compilation).chunkHash.tap(PLUGIN_NAME, (_, hash) => {
    hash.update(digest);
  });
}
