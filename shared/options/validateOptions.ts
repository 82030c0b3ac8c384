import { VariantError } from '../errors';
import { loadOwnFile, schemaUtils } from '../libraries';
import type { JsonSchema, OptionsSchema } from './schemaBuilder';
import { didYouMean } from './suggest';

interface SchemaFault {
  keyword: string;
  params: { additionalProperty?: string };
  parentSchema?: JsonSchema;
  children?: SchemaFault[];
}

export function validateOptions<T>(schema: OptionsSchema<T>, options: unknown, title = schema.title): T {
  const check = loadOwnFile<(value: unknown) => boolean>(`${__dirname}/../../checks/${schema.title}.js`);
  if (check(options)) return options as T;
  // schema-utils would take an array for a list of option sets.
  if (Array.isArray(options)) throw invalidOptions(title, 'options should be an object, not an array.');

  const { validate, ValidationError } = schemaUtils();
  try {
    validate(schema as object, options as object, { baseDataPath: 'options' });
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    const details = error.message.slice(error.message.indexOf('\n'));
    const hints = new Set((error.errors as SchemaFault[]).flatMap(hintsFor));
    throw invalidOptions(title, [details, ...hints].join('\n'));
  }
  return options as T;
}

export const invalidOptions = (title: string, details: string): VariantError =>
  new VariantError(`Invalid ${title} options:${details.startsWith('\n') ? '' : ' '}${details}`);

function hintsFor({ params, parentSchema, children = [] }: SchemaFault): string[] {
  const unknown = params.additionalProperty;
  const hint = unknown && didYouMean(unknown, Object.keys(parentSchema?.properties ?? {}));
  return [...(hint ? [` - ${unknown} is not an option.${hint}`] : []), ...children.flatMap(hintsFor)];
}
