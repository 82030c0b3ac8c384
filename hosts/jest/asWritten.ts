import nodeModule from 'node:module';
import { languageOf } from '../../shared/text/languageOf';
import { mapEdits } from '../../shared/text/sourceMaps';
import type { Transformer } from './types';

const { stripTypeScriptTypes } = nodeModule as { stripTypeScriptTypes?: (code: string) => string };

/** What Jest does with a file that no transformer takes. */
export const AS_WRITTEN: Transformer = {
  process: (code, file) => ({
    code: stripTypeScriptTypes && /\.[cm]?ts$/.test(file) ? stripTypeScriptTypes(code) : code,
    // Jest keeps the places of instrumented code only if a transformer gives a map.
    map: languageOf(file) === 'js' ? mapEdits(code, [], file) : undefined,
  }),
};
