// What JavaScript does not show of a value, V8's inspector does. The session is within this thread and opens no port.
import type { Runtime, Session } from 'node:inspector';
import { lazy, loadOwnFile } from '../../../shared/libraries';

export type Variables = [name: string, value: unknown][];

interface Properties extends Runtime.GetPropertiesReturnType {
  privateProperties?: Runtime.PropertyDescriptor[];
}

const SLOT = 'variant-loaders.inspected';
const IN_SLOT = `globalThis[Symbol.for('${SLOT}')]`;
const slots = globalThis as Record<symbol, unknown>;

const session = lazy((): Session => {
  const created = new (loadOwnFile<typeof import('node:inspector')>('node:inspector').Session)();
  created.connect();
  return created;
});

/** The variables around a function whose names are among `words`, innermost first. Throws if V8 does not say. */
export const capturedBy = (fn: object, words: Set<string>): Variables =>
  inspect(fn, ({ internalProperties }) => {
    const scopes = internalProperties!.find(({ name }) => name === '[[Scopes]]')!;
    return propertiesOf(scopes.value!)
      .result.filter(({ value }) => value?.objectId && value.description !== 'Global')
      .flatMap(({ value }) => propertiesOf(value!).result.filter(({ name }) => words.has(name)));
  });

const internalsOf = (object: object, names: RegExp): Variables =>
  inspect(object, ({ internalProperties = [] }) => internalProperties.filter(({ name }) => names.test(name)));

/** The function, `this` and arguments that were bound. None for another function. */
export const bindingsOf = (fn: object): Variables => internalsOf(fn, /TargetFunction|Bound/);

/** Of a WeakMap or WeakSet. */
export const isEmpty = (collection: object): boolean =>
  internalsOf(collection, /Entries/).some(([, entries]) => (entries as unknown[]).length === 0);

export const privateFieldsOf = (object: object): Variables =>
  inspect(object, ({ privateProperties = [] }) => privateProperties.filter(({ value }) => value));

function inspect(
  value: object,
  choose: (properties: Properties) => Runtime.InternalPropertyDescriptor[],
): Variables {
  slots[Symbol.for(SLOT)] = value;
  try {
    const { result } = ask<Runtime.EvaluateReturnType>('evaluate', {
      expression: IN_SLOT,
      objectGroup: SLOT,
    });
    return choose(propertiesOf(result)).map(({ name, value }) => [name, fetchValue(value!)]);
  } finally {
    delete slots[Symbol.for(SLOT)];
    ask('releaseObjectGroup', { objectGroup: SLOT });
  }
}

const propertiesOf = ({ objectId }: Runtime.RemoteObject): Properties =>
  ask('getProperties', { objectId, ownProperties: true });

function fetchValue({ objectId, value, unserializableValue }: Runtime.RemoteObject): unknown {
  if (!objectId) return unserializableValue ?? value;
  ask('callFunctionOn', {
    objectId,
    functionDeclaration: `function () { 'use strict'; ${IN_SLOT} = this; }`,
  });
  return slots[Symbol.for(SLOT)];
}

/** Within one thread, the answer comes before `post` returns. */
function ask<Answer>(method: string, parameters: object): Answer {
  let answer: object | undefined;
  session().post(`Runtime.${method}`, parameters, (error, result) => (answer = error ? undefined : result));
  if (!answer) throw new Error(`The inspector did not answer ${method}.`);
  return answer as Answer;
}
