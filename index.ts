export { aliases } from './loaders/aliases';
export { preprocess } from './loaders/ifdef/preprocess';
export { replaceStrings } from './loaders/string-replace/replaceStrings';
export { VariantError } from './shared/errors';

export type { FileReplaceOptions } from './loaders/file-replace/schema';
export type { FilenameInjectorOptions } from './loaders/filename-injector/schema';
export type { IfdefLoaderOptions, IfdefOptions } from './loaders/ifdef/schema';
export type { SassAssetMapOptions } from './loaders/sass-asset-map/schema';
export type { StringReplaceOptions } from './loaders/string-replace/schema';

export { ModuleSwapPlugin } from './plugins/module-swap';
export type { Limit, ModuleSwapOptions, Overlay, Swap } from './variants/layers/schema';

export { LodashFeaturesPlugin, type LodashMatch } from './plugins/lodash-features';
export type { LodashFeaturesOptions } from './plugins/lodash-features/schema';

export { RuntimeConfigsPlugin, type RuntimeConfigsHooks } from './plugins/runtime-configs';
export type { RuntimeConfig, RuntimeConfigsOptions } from './plugins/runtime-configs/schema';

export { VariantPlugin } from './hosts/webpack';
export { defineVariants, listVariants, resolveVariant, type Variant } from './variants/config/resolveVariant';
export { openVariant } from './variants/openVariant';
export type { Observer, VariantView } from './variants/view';
export type { VariantOptions, VariantOptions as VariantPluginOptions } from './variants/config/choice/schema';
export type { VariantReport } from './variants/report';
export type { VariantDefinition, VariantsConfig, VariantSettings } from './variants/config/schema';
