// The quick paths must give what the slow ones would.
const assert = require('node:assert/strict');
const { parseExpressionAt } = require('acorn');
const test = require('ava').default;
const fc = require('fast-check');
const { preprocess, replaceStrings } = require('variant-loaders');
const { readPlainCondition } = require('../../dist/loaders/ifdef/readPlainCondition');
const { forAll } = require('../helpers/properties');

const joined = (parts, maxLength) =>
  fc.array(fc.constantFrom(...parts), { maxLength }).map((items) => items.join(''));

test('a plain condition gets the tree that acorn gives it', async (t) => {
  const term = fc.tuple(
    fc.constantFrom('', '', ' ', '!', ' !', '!!'),
    fc.constantFrom('A', 'isPro', '$A_1', 'NaN', 'true', 'a', '1A'),
    fc.constantFrom(
      '',
      '',
      '',
      ' === 1',
      "!='A b'",
      ' <= 10',
      '>"-"',
      ' == 01',
      ' = 1',
      ' == 1.5',
      '<<1',
      ' === A',
    ),
    fc.constantFrom(' && ', '&&', ' || ', '||', ' || ', ' & ', ' '),
  );
  const condition = fc
    .array(term, { minLength: 1, maxLength: 4 })
    .map((terms) => terms.flat().slice(0, -1).join(''));
  let plain = 0;
  await forAll(t, condition, 5000, (text) => {
    const tree = readPlainCondition(text);
    if (!tree) return;
    plain++;
    const parsed = parseExpressionAt(text, 0, { ecmaVersion: 'latest' });
    assert.deepEqual(tree, JSON.parse(JSON.stringify(parsed)));
    assert.equal(text.slice(parsed.end).trim(), '');
  });
  t.true(plain > 200);
});

test('ifdef finds in bytes each directive that it finds in text', (t) => {
  const parts = [
    '//',
    '/',
    '/*',
    '*',
    '*/',
    '/*!',
    '<!--',
    '-->',
    '#',
    ' ',
    '\t',
    '\n',
    '\r',
    '\u00a0',
    '\uFEFF',
    'a',
    '#endif',
    '#!endif',
  ];
  const outcome = (source) => {
    try {
      return preprocess(source, { variables: {} });
    } catch (error) {
      return error.message;
    }
  };
  // A trailing #endif is a warning, which is not what this compares.
  process.removeAllListeners('warning');
  return forAll(t, joined(parts, 6), 10_000, (text) =>
    assert.equal(outcome(Buffer.from(text)), outcome(text)),
  );
});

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
