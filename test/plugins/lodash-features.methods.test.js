const fs = require('node:fs');
const path = require('node:path');
const { inspect } = require('node:util');
const test = require('ava').default;
const fc = require('fast-check');
const lodash = require('lodash');
const { featuresOffFor, isStateful } = require('../../dist/plugins/lodash-features/methods');
const { buildApp, exporting, FEATURES } = require('../../fixtures/lodash-features/app');
const { callPlainly, names } = require('../../fixtures/lodash-features/plainCalls');

const NOT_METHODS =
  'array collection core date fp function index lang lodash math number object seq string util';

const methodFiles = (packageName) =>
  fs
    .readdirSync(path.dirname(require.resolve(packageName)))
    .flatMap((file) => /^([a-z]+)\.js$/i.exec(file)?.[1] ?? [])
    .filter((name) => !NOT_METHODS.split(' ').includes(name));

const namedExports = async () => Object.keys(await import('lodash-es')).filter((name) => name !== 'default');

async function compare(t, methods, slimmed, whole) {
  for (const name of methods)
    t.deepEqual(await callPlainly(name, slimmed), await callPlainly(name, whole), name);
}

test('the table has every public method', async (t) => {
  const all = [...methodFiles('lodash'), ...methodFiles('lodash-es'), ...(await namedExports())];
  t.deepEqual([...new Set(all)].sort(), names.toSorted());
  // The monolith alone has these.
  t.deepEqual(lodash.difference(lodash.functions(lodash), names), ['noConflict', 'runInContext', '_']);
});

test("every method of lodash gives lodash's result in its plain form", async (t) => {
  const methods = methodFiles('lodash');
  const { exports, warnings } = await buildApp(t, exporting(methods));
  t.deepEqual(warnings, []);
  await compare(
    t,
    methods,
    exports,
    Object.fromEntries(methods.map((name) => [name, require(`lodash/${name}`)])),
  );
});

test("every method of lodash-es gives lodash's result in its plain form", async (t) => {
  const [files, named] = [methodFiles('lodash-es'), await namedExports()];
  const app = {
    'index.js': "export * as byFile from './byFile'; export * as byName from './byName';",
    'byFile.js': exporting(files, 'lodash-es'),
    'byName.js': `export { ${named.join()} } from 'lodash-es';`,
  };
  const slimmed = (await buildApp(t, app)).exports;
  const whole = (await buildApp(t, app, null)).exports;
  await compare(t, files, slimmed.byFile, whole.byFile);
  await compare(t, named, slimmed.byName, whole.byName);
  t.throws(() => slimmed.byFile.map([{}], 'a'), { message: /shorthands/ });
  t.is(slimmed.byName.map, slimmed.byFile.map);
});

test('with all sixteen on, the bundle is that of plain lodash', async (t) => {
  const app = `${exporting(methodFiles('lodash'))} export { map as esMap, flow as esFlow } from 'lodash-es';`;
  const allOn = Object.fromEntries(FEATURES.map((feature) => [feature, true]));
  const { files } = await buildApp(t, app, allOn);
  t.true(files['main.js'] === (await buildApp(t, app, null)).files['main.js']);
});

test('ASCII text splits into the same words', async (t) => {
  const { words } = (await buildApp(t, exporting(['words']))).exports;
  const pieces = [..."aZ019 _-'.\n", 'st', 'ND', 'th', 'TH', 'rd', "'s", "'LL", "'re", "'T", 'Ab'];
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...pieces),
      fc.constantFrom(...pieces),
      fc.string({ unit: 'binary-ascii', maxLength: 1 }),
    ),
  });
  const agrees = fc.property(text, (sample) => lodash.isEqual(words(sample), lodash.words(sample)));
  t.notThrows(() => fc.assert(agrees, { numRuns: 20_000 }));
});

test("on any data, a method gives lodash's result or names a feature", async (t) => {
  const methods = [
    'isEqual',
    'isMatch',
    'cloneDeep',
    'merge',
    'flatten',
    'keys',
    'keysIn',
    'map',
    'sortBy',
    'omit',
    'isEmpty',
    'union',
    'add',
    'gt',
    'size',
  ];
  const slimmed = (await buildApp(t, exporting(methods))).exports;
  const anything = fc.anything({
    maxDepth: 2,
    withBoxedValues: true,
    withDate: true,
    withMap: true,
    withSet: true,
    withTypedArray: true,
    withSparseArray: true,
  });
  const outcome = (method, args) => lodash.attempt(method, ...args);
  const agrees = fc.property(
    fc.constantFrom(...methods),
    fc.clone(anything, 4),
    fc.clone(anything, 2),
    fc.boolean(),
    (name, first, second, isTwin) => {
      const other = isTwin ? first.slice(2) : second;
      const actual = outcome(slimmed[name], [first[0], other[0]]);
      const expected = outcome(require(`lodash/${name}`), [first[1], other[1]]);
      return (
        (actual instanceof Error && actual.message.includes('LodashFeaturesPlugin')) ||
        lodash.isEqual(actual, expected)
      );
    },
  );
  t.notThrows(() => fc.assert(agrees, { numRuns: 3000, seed: 1 }));
});

test('a method keeps what lodash-webpack-plugin keeps for it', async (t) => {
  const { overrides } = require('lodash-webpack-plugin/lib/mapping');
  for (const [name, features] of Object.entries(overrides)) {
    if (!isStateful(name)) t.deepEqual(featuresOffFor(name, Object.keys(features)), [], name);
  }
  const { kebabCase } = (await buildApp(t, exporting(['kebabCase']))).exports;
  t.is(kebabCase('добрый день'), 'добрый-день');
});

const same = (value) => value;
const everydayArguments = () => [
  ...['Foo bar', 'добрый день', 'déjà vu', '你好 世界', 'שלום עולם', 'hi 😀', 'e\u0301a', '12', ''].flatMap(
    (text) => [[text], [text, 8], [text, ' ']],
  ),
  ...[[3, 1, 2], ['я', 'é'], [{ a: { b: 1 } }], { a: 1, б: { c: 2 } }, null, false].flatMap((collection) =>
    [[], [2], [[1]], [same], ['a'], ['a.b'], [{ a: 1 }]].map((rest) => [
      structuredClone(collection),
      ...rest,
    ]),
  ),
  [2.5],
  [6, 4],
  [new Date(5), new Date(6)],
  [new Set([1]), new Set([1])],
  [new Map([[1, 2]])],
  [new Uint8Array(2)],
];

const manual = fs.readFileSync(path.join(__dirname, '../../docs/lodash-features.md'), 'utf8');

/** Whether the feature's "what throws" names the method, or one that it is a variant of. */
function isListed(feature, method) {
  const cell = manual
    .split('\n')
    .find((line) => line.startsWith(`| \`${feature}\` |`))
    .split('|')[2];
  const base = method.replace(/(?:Right|Deep|Depth|Start|End)$/, '').replace(/^each$/, 'forEach');
  return [method, base].some((name) => cell.includes(`\`${name}\``));
}

const isSpecial = (value) =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !lodash.isPlainObject(value);

/** For each feature, whether the manual says that this call throws. */
const DOCUMENTED = {
  cloning: (method, args) =>
    isListed('cloning', method) && args.some((arg) => isSpecial(arg) || arg === same),
  // Only a call that has all numbers, or all text, can be told from here to need no conversion.
  coercions: (method, args) =>
    !args.every((arg) => arg === null || typeof arg === 'number') &&
    !(args.length === 1 && typeof args[0] === 'string' && takesText(method)),
  collections: (method, [first]) =>
    isListed('collections', method) && lodash.isObject(first) && !Array.isArray(first),
  deburring: (method, [text]) => isListed('deburring', method) && lodash.deburr(text) !== text,
  exotics: (_, args) => args.some((arg) => isSpecial(arg) && !lodash.isDate(arg)),
  paths: (method, args) => isListed('paths', method) && args.some((arg) => /[.[]/.test(String(arg))),
  shorthands: (method, args) =>
    /^(?:over|unionBy|xorBy)/.test(method) || (args.length > 1 && args[1] !== same),
  unicode: (method, [text]) => isListed('unicode', method) && /\p{Emoji_Presentation}|\p{M}/u.test(text),
};

const takesText = (method) => method in require('lodash/string');

test('on everyday arguments, each method differs from lodash only as the manual says', async (t) => {
  const byChanceOrTime = /^(?:debounce|defer|delay|now|random|sample|sampleSize|shuffle|throttle)$/;
  const methods = methodFiles('lodash').filter((name) => !isStateful(name) && !byChanceOrTime.test(name));
  const slimmed = (await buildApp(t, exporting(methods))).exports;
  const outcome = (method, args) => {
    const result = lodash.attempt(method, ...args);
    if (result instanceof Error) return /needs \{ \w+/.exec(result.message)?.[0] ?? result.name;
    return typeof result === 'function' ? 'a function' : inspect(result, { depth: 5 });
  };

  const surprises = methods.flatMap((name) => {
    const [ours, theirs] = [everydayArguments(), everydayArguments()];
    return everydayArguments().flatMap((args, index) => {
      const actual = outcome(slimmed[name], ours[index]);
      if (actual === outcome(require(`lodash/${name}`), theirs[index])) return [];
      const feature = /^needs \{ (\w+)/.exec(actual)?.[1];
      return DOCUMENTED[feature]?.(name, args) ? [] : `${name}(${inspect(args)}): ${actual}`;
    });
  });
  t.deepEqual(surprises, []);
});
