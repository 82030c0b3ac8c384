export type { LodashFeaturesOptions } from '../../plugins/lodash-features/schema';
export type { VariantOptions } from '../../variants/config/choice/schema';
export { lodashFeatures } from './lodashFeatures';
export { variant } from './variant';
