import { defineLoader } from '../../shared/defineLoader';
import { filenameInjector } from './definition';

export type { FilenameInjectorOptions, Injection, TemplateFunction } from './schema';

export const raw = true;
export default defineLoader(filenameInjector);
