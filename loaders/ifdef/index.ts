import { defineLoader } from '../../shared/defineLoader';
import { ifdef } from './definition';

export type { CommentStyle, IfdefLoaderOptions, IfdefOptions, MarkerPair } from './schema';

export const raw = true;
export default defineLoader(ifdef);
