export type { VariantOptions } from '../../variants/config/choice/schema';
export { variant } from './variant';
