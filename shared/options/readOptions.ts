import { messageOf, VariantError } from '../errors';
import { json5, querystring } from '../libraries';
import { isRecord } from '../objects';
import type { JsonSchema } from './schemaBuilder';

const KEYWORDS = new Map<string, unknown>([
  ['true', true],
  ['false', false],
  ['null', null],
]);

/** A rule's options object or an inline query, as one object with `json` unpacked. */
export function readOptions(given: unknown, schema: JsonSchema, separator: RegExp = /&/): unknown {
  const options = typeof given === 'string' ? parseQuery(given, schema, separator) : (given ?? {});
  if (!isRecord(options) || options.json === undefined) return options;
  const { json, ...rest } = options;
  return { ...rest, ...(isRecord(json) ? json : parseJsonObject(json, 'The json option')) };
}

function parseQuery(query: string, schema: JsonSchema, separator: RegExp): Record<string, unknown> {
  const body = query.replace(/^\?/, '');
  if (body.startsWith('{')) return parseJsonObject(body, 'The query');

  const options = new Map<string, unknown>();
  for (const part of body.split(separator).filter(Boolean)) {
    const isFlag = !part.includes('=');
    const [key, text] = decodePair(isFlag ? part.replace(/^[+-]/, '') : part);
    const name = key.replace(/\[\]$/, '');
    const forms = formsOf(schema.properties?.[name]);
    const list = forms.find((form) => form.type === 'array');

    if (isFlag) options.set(name, !part.startsWith('-'));
    else if (name !== key || (list && (options.has(name) || forms.length === 1))) {
      const earlier = options.has(name) ? [options.get(name)].flat() : [];
      options.set(name, [...earlier, convert(text, formsOf(list?.items))]);
    } else options.set(name, convert(text, forms));
  }
  return Object.fromEntries(options);
}

function decodePair(pair: string): [string, string] {
  // Node's parser, which webpack uses, lets a stray % stand for itself.
  const escaped = pair.replace(/%(?![\da-f]{2})/gi, '%25');
  try {
    const [entry = [pair, '']] = Object.entries(querystring().parse(escaped));
    return entry as [string, string];
  } catch {
    throw new VariantError(`The query part "${pair}" is not valid. Encode it with encodeURIComponent.`);
  }
}

const formsOf = (schema: JsonSchema | undefined): JsonSchema[] =>
  schema?.anyOf?.flatMap(formsOf) ?? (schema ? [schema] : []);

function convert(text: string, forms: JsonSchema[]): unknown {
  const allows = (type: string): boolean => forms.some((form) => form.type === type);
  if (allows('string')) return text;
  if (KEYWORDS.has(text)) return KEYWORDS.get(text);
  if (allows('object') && text.startsWith('{')) return parseJsonObject(text, `The value ${text}`);
  return text;
}

function parseJsonObject(text: unknown, subject: string): Record<string, unknown> {
  let value: unknown;
  try {
    value = JSON.parse(String(text));
  } catch (error) {
    try {
      // Loaders built on loader-utils 1 took JSON5, as in ?{DEBUG:true}.
      value = json5().parse(String(text));
    } catch {
      throw new VariantError(
        `${subject} is not valid JSON (${messageOf(error)}). Write it with JSON.stringify.`,
      );
    }
  }
  if (!isRecord(value)) throw new VariantError(`${subject} must hold a JSON object, such as {"a":1}.`);
  return value;
}
