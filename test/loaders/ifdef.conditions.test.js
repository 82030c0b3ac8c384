const test = require('ava').default;
const { preprocess, VariantError } = require('variant-loaders');

const variables = {
  ENV: 'production',
  VERSION: 3,
  BRANDS: Object.freeze(['acme', 'zen']),
  FLAGS: { beta: true, none: null },
  UNSET: undefined,
  PATTERN: /pro/g,
  has: (name) => name === 'export',
};
const holds = (condition) => preprocess(`// #if ${condition}\nyes\n// #endif`, { variables }).includes('yes');

process.env.VARIANT_TEST = 'on';

for (const condition of [
  'ENV === \'production\' && ENV !== "test"',
  'VERSION * 2 + 1 >= 7 ? !false : null',
  "['test', 'production'].includes(ENV)",
  "/^PROD/i.test(ENV) && ENV.startsWith('pro')",
  "typeof MISSING === 'undefined' && typeof (VERSION) === 'number'",
  "FLAGS.beta && FLAGS['beta'] && 'none' in FLAGS",
  'FLAGS.none?.deep.deeper === undefined && FLAGS.other?.() === undefined',
  '(FLAGS.none ?? 1) === 1',
  'defined(ENV) && !defined(MISSING) && !defined(UNSET) && defined(FLAGS.beta) && !defined(MISSING.a.b)',
  '!(defined(MISSING) && MISSING) && !UNSET',
  "process.env.VARIANT_TEST === 'on' && !process.env.VARIANT_UNSET && defined(process.env.VARIANT_TEST)",
  "has('export') && !BRANDS.some(has)",
  "`${ENV}-${VERSION}` === 'production-3'",
  'PATTERN.test(ENV) && PATTERN.test(ENV)',
  "ENV !== 'https://a/#b' // a comment",
]) {
  test(`true: ${condition}`, (t) =>
    t.deepEqual([holds(condition), holds(`!(${condition.replace(/ \/\/ .*/, '')})`)], [true, false]));
}

for (const [condition, message] of [
  ['(globalThis.leaked = true)', /cannot assign/],
  ["false && (ENV = 'test')", /cannot assign/],
  ['VERSION++', /cannot assign/],
  ['delete FLAGS.beta', /cannot delete/],
  ['Math.random()', /Math is not defined. A condition sees no globals/],
  ['process.exit()', /only process\.env/],
  ['ENV.constructor', /cannot read constructor/],
  ["FLAGS['__pro' + 'to__']", /cannot read __proto__/],
  ["BRANDS.push('x')", /push is not among the read-only methods/],
  ['has.call(null)', /call is not among/],
  ['ENV.includes', /includes is a method/],
  ['BRANDS.some((brand) => brand)', /cannot hold this arrow function/],
  ['new Date()', /cannot hold this new expression/],
  ['FLAGS.none.deep', /Cannot read deep of null/],
  ['ENV()', /not a function/],
]) {
  test(`refused: ${condition}`, (t) => {
    t.throws(() => holds(condition), { instanceOf: VariantError, message });
    t.false('leaked' in globalThis);
  });
}
