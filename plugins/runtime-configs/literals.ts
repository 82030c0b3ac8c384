import { isRecord } from '../../shared/objects';

/** JSON in plain ASCII without `<`, so that neither a page's charset nor an enclosing `<script>` matters. */
export const toLiteral = (value: unknown): string =>
  JSON.stringify(value).replace(
    /[<\u007f-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

/** Parsed at run time, because in an object literal `__proto__` would set the prototype. */
export const toParseCall = (json: string): string => `JSON.parse(${toLiteral(json)})`;

/** The config as JSON, with only `keys` if they are known. */
export function toJson(config: object, keys?: ReadonlySet<string>): string {
  const kept = Object.entries(config).filter(([key]) => keys?.has(key) ?? true);
  return JSON.stringify(Object.fromEntries(kept));
}

/** The source of the string, number, boolean or null at `path`, if there is one. */
export function primitiveLiteralAt(config: object, path: readonly string[]): string | undefined {
  let value: unknown = config;
  for (const key of path) {
    if (!(isRecord(value) || Array.isArray(value)) || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<string, unknown>)[key];
  }
  return typeof value === 'object' && value !== null ? undefined : toLiteral(value);
}
