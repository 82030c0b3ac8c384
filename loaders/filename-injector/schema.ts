import { filterProperties, type FilterOptions } from '../../shared/files/globs';
import * as is from '../../shared/options/schemaBuilder';

/** Returns the text itself, not a template. `line` is set in replace mode. */
export type TemplateFunction = (
  resourcePath: string,
  details: { context: string; file: string; query: string; line?: number },
) => string;

export interface Injection {
  /** The variable or placeholder. Default: `'__filename'`. */
  name?: string;
  /** Default: `'[file]'`, the path from `context`. */
  template?: string | TemplateFunction;
  /** Default: `'declare'`. */
  mode?: 'declare' | 'replace';
  /** For replace mode. Default: by the file's type. */
  escape?: 'js' | 'html' | 'css' | 'none';
  /** The folder that paths start from. Default: the bundler's context. */
  context?: string;
}

export interface FilenameInjectorOptions extends Injection, FilterOptions {
  /** Several injections. Options beside it are their defaults. */
  multiple?: Injection[];
}

const injectionProperties: is.Properties<Injection> = {
  name: [is.nonEmptyString, 'The variable to declare, or the placeholder to replace.'],
  template: [
    is.either(is.string, is.callback<TemplateFunction>()),
    "The value, such as '[file]' or '[dotted]'.",
  ],
  mode: [is.choice('declare', 'replace'), 'Declare a variable, or replace a placeholder.'],
  escape: [is.choice('js', 'html', 'css', 'none'), 'How replace mode escapes the value.'],
  context: [is.nonEmptyString, 'The folder that paths start from.'],
};

export const schema = is.optionsSchema(
  'filename-injector',
  'filename-injector',
  is.object<FilenameInjectorOptions>({
    ...injectionProperties,
    multiple: [is.list(is.object<Injection>(injectionProperties)), 'Several injections.'],
    ...filterProperties,
  }),
);
