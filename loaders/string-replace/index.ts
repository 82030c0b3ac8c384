import { defineLoader } from '../../shared/defineLoader';
import { stringReplace } from './definition';

export type { Replacer, ReplaceRule, StringReplaceOptions } from './schema';

export const raw = true;
export default defineLoader(stringReplace);
