import { defineLoader } from '../../shared/defineLoader';
import { runFirst } from '../../shared/ordering';
import { fileReplace } from './definition';

export type { FileReplaceOptions, ReplacementFunction } from './schema';

export const raw = true;
export const pitch = runFirst;
export default defineLoader(fileReplace);
