// JSON Schema with the type that it accepts attached, so tsc rejects a schema that disagrees with its options type.

export interface JsonSchema {
  title?: string;
  description?: string;
  link?: string;
  type?: string;
  instanceof?: string;
  enum?: readonly unknown[];
  anyOf?: JsonSchema[];
  items?: JsonSchema;
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  required?: string[];
  minLength?: number;
  minItems?: number;
}

export interface Schema<T> extends JsonSchema {
  /** Never set. As a function from T to T it makes both a wider and a narrower schema a type error. */
  readonly accepts?: (value: T) => T;
}

export type OptionsSchema<T> = Schema<T> & { title: string };

type Accepted<S> = S extends Schema<infer T> ? T : never;
type RequiredKeys<T> = { [Key in keyof T]-?: object extends Pick<T, Key> ? never : Key }[keyof T];
export type Properties<T> = { [Key in keyof T]-?: [Schema<Exclude<T[Key], undefined>>, description: string] };
type Requirement<T> = [RequiredKeys<T>] extends [never] ? [] : [required: Record<RequiredKeys<T>, true>];

export const anything: Schema<unknown> = {};
export const boolean: Schema<boolean> = { type: 'boolean' };
export const number: Schema<number> = { type: 'number' };
export const string: Schema<string> = { type: 'string' };
export const nonEmptyString: Schema<string> = { type: 'string', minLength: 1 };
export const regExp: Schema<RegExp> = { instanceof: 'RegExp' };

export const callback = <T extends (...args: never[]) => unknown>(): Schema<T> => ({
  instanceof: 'Function',
});
export const choice = <const T extends readonly unknown[]>(...values: T): Schema<T[number]> => ({
  enum: values,
});
export const list = <T>(items: Schema<T>): Schema<T[]> => ({ type: 'array', items });

export const record = <T>(values: Schema<T>): Schema<Record<string, T>> => ({
  type: 'object',
  additionalProperties: values,
});

export const either = <S extends JsonSchema[]>(...anyOf: S): Schema<Accepted<S[number]>> => ({ anyOf });
export const oneOrMany = <T>(item: Schema<T>): Schema<T | T[]> => ({ anyOf: [item, list(item)] });

export function object<T>(properties: Properties<T>, ...[required]: Requirement<T>): Schema<T> {
  const described = Object.entries<[JsonSchema, string]>(properties).map(
    ([name, [schema, description]]): [string, JsonSchema] => [name, { ...schema, description }],
  );
  return {
    type: 'object',
    properties: Object.fromEntries(described),
    additionalProperties: false,
    ...(required && { required: Object.keys(required) }),
  };
}

/** Marks a top-level schema. The build precompiles each one that a `schema.ts` exports as `schema`. */
export function optionsSchema<T>(title: string, docsPage: string, schema: Schema<T>): OptionsSchema<T> {
  const link = `variant-loaders/docs/${docsPage}.md`;
  const linked = Object.entries(schema.properties ?? {}).map(([name, property]): [string, JsonSchema] => [
    name,
    { ...property, link },
  ]);
  return { ...schema, title, link, properties: Object.fromEntries(linked) };
}
