import type { Compiler, Module } from 'webpack';
import { createWordFinder } from '../../shared/text/words';
import { rebuildOnChange } from './rebuildOnChange';
import { definitionsOf, type Variant } from '../../variants';

type Provide = NonNullable<Variant['provide']>;

export function addDefinitions(compiler: Compiler, variant: Variant): void {
  const { define = {}, provide = {} } = variant;
  const { DefinePlugin, ProvidePlugin } = compiler.webpack;
  if (Object.keys(define).length > 0) new DefinePlugin(definitionsOf(variant)).apply(compiler);
  if (Object.keys(provide).length > 0) new ProvidePlugin(provide).apply(compiler);
  // Unlike DefinePlugin, ProvidePlugin does not tell the cache what it did.
  rebuildOnChange(compiler, 'provide', createMentionLister(provide));
}

/** Gives the entries of `provide` that could apply to a module, as text. */
function createMentionLister(provide: Provide): (module: Module) => string {
  const entries = Object.entries(provide).map((entry) => ({
    entry,
    find: createWordFinder([entry[0].split('.')[0]!]),
  }));
  return (module) => {
    if (entries.length === 0 || !module.type.startsWith('javascript')) return '';
    const source = module.originalSource()?.source().toString() ?? '';
    return entries
      .filter(({ find }) => find(source).length > 0)
      .map(({ entry }) => entry)
      .join(';');
  };
}
