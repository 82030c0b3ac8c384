export type { LodashFeaturesOptions } from '../../plugins/lodash-features/schema';
export type { VariantOptions } from '../../variants';
export { lodashFeatures } from './lodashFeatures';
export { variant } from './variant';
