import type { Compiler, Module } from 'webpack';
import { attach, attachmentOf, guardCaches } from '../../shared/cache';
import { isPlainObject } from '../../shared/objects';
import { invalidOptions } from '../../shared/validateOptions';
import { createWordFinder } from '../../shared/words';
import { PLUGIN_NAME } from './modules';
import type { Variant } from './resolveVariant';

type Provide = NonNullable<Variant['provide']>;
type Code = string | Code[] | { [key: string]: Code };

export function addDefinitions(compiler: Compiler, { define = {}, provide = {} }: Variant): void {
  const { DefinePlugin, ProvidePlugin } = compiler.webpack;
  if (Object.keys(define).length > 0)
    new DefinePlugin(toCode(define, 'define') as Record<string, Code>).apply(compiler);
  if (Object.keys(provide).length > 0) {
    new ProvidePlugin(provide).apply(compiler);
    compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
      compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
        const mentioned = mentionedIn(module, provide);
        if (mentioned !== '') attach(compilation, module, 'provide', mentioned);
      });
    });
  }
  // Unlike DefinePlugin, ProvidePlugin does not tell the cache what it did.
  guardCaches(compiler, (module) => mentionedIn(module, provide) !== (attachmentOf(module, 'provide') ?? ''));
}

/** DefinePlugin takes a string for code. Objects stay objects, so that it can fold `CONFIG.key`. */
function toCode(value: unknown, place: string): Code {
  if (isPlainObject(value)) {
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [key, toCode(inner, `${place}.${key}`)]),
    );
  }
  if (Array.isArray(value)) return value.map((item, index) => toCode(item, `${place}[${index}]`));
  if (typeof value === 'string') return JSON.stringify(value).replaceAll('<', '\\u003c');
  if (value === null || value === undefined || typeof value === 'number' || typeof value === 'boolean')
    return String(value);
  throw invalidOptions(
    'variants',
    `${place} is not a plain value. For code, use webpack's DefinePlugin itself.`,
  );
}

/** The entries of `provide` that could apply to a module, as text. */
function mentionedIn(module: Module, provide: Provide): string {
  const entries = Object.entries(provide);
  if (entries.length === 0 || !module.type.startsWith('javascript')) return '';
  const source = module.originalSource()?.source().toString() ?? '';
  const isMentioned = ([name]: [string, unknown]): boolean =>
    createWordFinder([name.split('.')[0]!])(source).length > 0;
  return entries.filter(isMentioned).join(';');
}
