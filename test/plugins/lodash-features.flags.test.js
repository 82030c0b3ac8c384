const vm = require('node:vm');
const test = require('ava').default;
const lodash = require('lodash');
const { buildApp, exporting, FEATURES } = require('../../fixtures/lodash-features/app');

const list = (...args) => args;
const argumentsOf = function () {
  return arguments;
};
const users = [{ name: 'Ada', tags: ['x', 'y'] }, { name: 'Bo' }];

/** For each feature, calls that throw without it. */
const refused = {
  cloning: { matches: (matches) => matches({ at: new Date(1) })({ at: new Date(1) }) },
  coercions: {
    chunk: (chunk) => chunk([1, 2, 3], '2'),
    add: (add) => add([1], 2),
    toUpper: (toUpper) => toUpper(['a', 'b']),
  },
  collections: {
    map: (map) => map({ a: 1, b: 2 }, list),
    filter: (filter) => filter({ a: 1, b: 0 }),
    reduceRight: (reduceRight) => reduceRight({ a: 'x', b: 'y' }, (a, b) => a + b),
  },
  currying: { partial: (partial, { curry }) => partial(curry(list, 3), 1)(2)(3) },
  deburring: { camelCase: (camelCase) => camelCase('déjà vu') },
  exotics: {
    isEqual: (isEqual) => [isEqual(new Set([1]), new Set([2])), isEqual(new Set([1]), new Set([1]))],
    cloneDeep: (cloneDeep) => cloneDeep({ map: new Map([[1, { a: 2 }]]), set: new Set([1]) }),
    merge: (merge) => merge({}, { bytes: new Uint8Array([1]) }),
  },
  flattening: { pick: (pick) => pick({ a: 1, b: 2 }, argumentsOf('a')) },
  paths: { invokeMap: (invokeMap) => invokeMap(users, 'name.toUpperCase') },
  placeholders: {
    partial: (partial) => partial(list, partial.placeholder, 2)(1),
    partialRight: (partialRight) => partialRight(list, 1, partialRight.placeholder)(2),
  },
  shorthands: {
    map: (map) => map(users, 'name'),
    filter: (filter) => [filter(users, { tags: ['y'] }), filter(users, ['name', 'Bo'])],
    sortBy: (sortBy) => sortBy(users.toReversed(), 'name'),
  },
  unicode: {
    size: (size) => size('a😀'),
    toArray: (toArray) => toArray('a😀'),
    upperFirst: (upperFirst) => upperFirst('a😀'),
  },
};

/** Features that change no result: a call that goes through their code, and text that only their code has. */
const silent = {
  caching: [
    'difference',
    (difference) => difference([NaN, 1, '1', -1], [NaN, ...lodash.range(300)]),
    '__lodash_hash_undefined__',
  ],
  chaining: ['flow', (flow) => flow(list, lodash.reverse)(1, 2), 'LazyWrapper'],
  guards: ['isEqual', (isEqual) => isEqual(argumentsOf(1), { 0: 1 }), 'core-js'],
  memoizing: ['get', (get) => [get(users, '[0].tags[1]'), get(users, '[0].tags[1]')], 'MAX_MEMOIZE_SIZE'],
  metadata: ['partial', (partial) => partial(partial(list, 1), 2)(3), 'wrapped with'],
};

const needs = (feature) => ({
  message: `lodash: this call needs { ${feature}: true } in LodashFeaturesPlugin`,
});

test('each of the sixteen is tested', (t) => {
  t.deepEqual(Object.keys({ ...refused, ...silent }).sort(), FEATURES);
});

for (const packageName of ['lodash', 'lodash-es']) {
  for (const [feature, calls] of Object.entries(refused)) {
    test(`${packageName}: ${feature} throws when off and gives lodash's result when on`, async (t) => {
      const app = exporting(
        [...Object.keys(calls), ...(feature === 'currying' ? ['curry'] : [])],
        packageName,
      );
      const off = (await buildApp(t, app)).exports;
      const on = (await buildApp(t, app, { [feature]: true })).exports;
      for (const [name, call] of Object.entries(calls)) {
        t.throws(() => call(off[name], off), needs(feature), name);
        t.deepEqual(call(on[name], on), call(lodash[name], lodash), name);
      }
    });
  }
}

for (const [feature, [name, call, marker]] of Object.entries(silent)) {
  test(`${feature} ships only when on, and the result is lodash's either way`, async (t) => {
    for (const isOn of [false, true]) {
      const { exports, files } = await buildApp(t, exporting([name]), { [feature]: isOn });
      t.is(files['main.js'].includes(marker), isOn);
      t.deepEqual(call(exports[name]), call(lodash[name]));
    }
  });
}

/** Runs a bundle in an engine that `setup` has changed. */
function runAfter(setup, { files }) {
  const module = {};
  vm.runInNewContext(`var global = this; ${setup};\n${files['main.js']}`, { module });
  return module.exports;
}

test('caching works in an engine without Map', async (t) => {
  const { isEqual } = runAfter(
    'Map = undefined',
    await buildApp(t, exporting(['isEqual']), { caching: true }),
  );
  t.true(isEqual({ a: [1] }, { a: [1] }));
});

test('guards keeps lodash from trusting a polyfill', async (t) => {
  const lossySet = 'Set = class extends Set { add(value) { return value === 7 ? this : super.add(value); } }';
  const { uniq } = runAfter(lossySet, await buildApp(t, exporting(['uniq']), { guards: true }));
  t.is(uniq(lodash.range(300)).length, 300);
});

test("metadata gives a wrapper its original's source", async (t) => {
  const { partial } = (await buildApp(t, exporting(['partial']), { metadata: true })).exports;
  t.is(String(partial(argumentsOf, 1)), String(lodash.partial(argumentsOf, 1)));
});

test('curry knows the arity behind a slimmed partial', async (t) => {
  const call = ({ curry, partial }) => curry(partial((a, b, c) => [a, b, c], 1))(2)(3)(4);
  t.deepEqual(call((await buildApp(t, exporting(['curry', 'partial']))).exports), call(lodash));
});

const withDefault = "export { default as _, flow, partial } from 'lodash-es';";

test("chaining gives back lodash's own flow", async (t) => {
  const { _, flow } = (await buildApp(t, withDefault, { chaining: true })).exports;
  t.is(flow, _.flow);
});

test('the default export of lodash-es is a placeholder, or an error', async (t) => {
  const on = (await buildApp(t, withDefault, { placeholders: true })).exports;
  t.deepEqual(on.partial(list, on._, 2)(1), [1, 2]);
  const off = (await buildApp(t, withDefault)).exports;
  t.throws(() => off.partial(list, off._, 2), needs('placeholders'));
});

test('a path in a shorthand needs both features', async (t) => {
  const app = exporting(['map']);
  const { map } = (await buildApp(t, app, { shorthands: true })).exports;
  t.throws(() => map(users, 'tags[1]'), needs('paths'));
  const { exports } = await buildApp(t, app, { shorthands: true, paths: true });
  t.deepEqual(exports.map(users, 'tags[1]'), ['y', undefined]);
});

test('without cloning, plain sources are still copied', async (t) => {
  const { matches, omit } = (await buildApp(t, exporting(['matches', 'omit']))).exports;
  const source = { a: { b: 1 } };
  const isMatch = matches(source);
  t.deepEqual(omit(source, 'a.b'), { a: {} });
  t.is(source.a.b++, 1);
  t.true(isMatch({ a: { b: 1 } }));
});
