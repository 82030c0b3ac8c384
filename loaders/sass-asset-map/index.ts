import { defineLoader } from '../../shared/defineLoader';
import { sassAssetMap } from './definition';

export type { SassAssetMapOptions } from './schema';

export const raw = true;
export default defineLoader(sassAssetMap);
