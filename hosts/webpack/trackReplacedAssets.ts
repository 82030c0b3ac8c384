import type { Compiler, Module } from 'webpack';
import { fileDependenciesOf } from '../../shared/bundler/internals/buildInfo';
import { isStylesheet } from '../../shared/text/languageOf';
import type { Pipeline } from '../../variants';
import { fileOf } from '../../plugins/modules';
import { rebuildOnChange } from './rebuildOnChange';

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
  rebuildOnChange(compiler, 'replacements', replacementsIn);
}
