import type { Compiler, Module } from 'webpack';
import { attach, attachmentOf, fileDependenciesOf, guardCaches } from '../../shared/cache';
import { isStylesheet } from '../../shared/languageOf';
import { fileOf, PLUGIN_NAME } from './modules';
import type { Pipeline } from './pipeline';

/** Extracted CSS holds the results of its `url()` files, so it is out of date when `files` treats one differently. */
export function trackReplacedAssets(compiler: Compiler, pipeline: Pipeline): void {
  const replacementsIn = (module: Module): string => {
    const own = fileOf(module) ?? '';
    if (pipeline.fileRules.length === 0 || !isStylesheet(own)) return '';
    const replaced = fileDependenciesOf(module).flatMap((file) => {
      const rule = file !== own && pipeline.fileRuleFor(file);
      return rule ? `${file} ${rule.replacement}` : [];
    });
    return replaced.sort().join('\n');
  };
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    compilation.hooks.succeedModule.tap(PLUGIN_NAME, (module) => {
      const replacements = replacementsIn(module);
      if (replacements !== '') attach(compilation, module, 'replacements', replacements);
    });
  });
  guardCaches(compiler, (module) => replacementsIn(module) !== (attachmentOf(module, 'replacements') ?? ''));
}
