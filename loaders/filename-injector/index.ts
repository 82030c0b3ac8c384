import { defineLoader } from '../../shared/bundler/defineLoader';
import { filenameInjector } from './definition';
import type * as options from './schema';

const loader = defineLoader(filenameInjector);

declare namespace loader {
  type FilenameInjectorOptions = options.FilenameInjectorOptions;
  type Injection = options.Injection;
  type TemplateFunction = options.TemplateFunction;
}

export = loader;
