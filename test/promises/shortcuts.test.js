// The quick path must give what the slow one would.
const assert = require('node:assert/strict');
const test = require('ava').default;
const fc = require('fast-check');
const { replaceStrings } = require('variant-loaders');
const { forAll } = require('../helpers/properties');

const joined = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((items) => items.join(''));

test('rules that are searched for in one pass give what they give one after another', (t) => {
  const search = fc.constantFrom(
    'a',
    'ab',
    'abab',
    'a.ab',
    'bbbab',
    /\baaba\b/g,
    /ABAB/i,
    '.',
    'é',
    /\bb\b/g,
    /^a/,
    /^b/m,
    /A/i,
    /a.b/,
    /a.b/s,
    /(a)\1/,
    /(b)\1/,
    /(?<x>a)b/,
    /(?<x>b)a/,
    /b$/y,
    /\W{2}/u,
    /k/iu,
  );
  const multiple = fc.array(fc.record({ search, replace: fc.constantFrom('a', 'b', '') }), { maxLength: 4 });
  const text = joined(['a', 'b', 'ab', 'ab', 'bb', 'aaba', ' ', '\n', 'é', '.', '\u212a'], 5);
  return forAll(t, fc.record({ multiple, text }), 5000, ({ multiple, text }) => {
    const fresh = (pattern) => (typeof pattern === 'string' ? pattern : new RegExp(pattern));
    const expected = multiple.reduce(
      (result, rule) => result.replace(fresh(rule.search), rule.replace),
      text,
    );
    assert.equal(replaceStrings(Buffer.from(text), { multiple }), expected);
  });
});
