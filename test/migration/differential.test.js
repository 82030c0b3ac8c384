const assert = require('node:assert/strict');
const path = require('node:path');
const test = require('ava').default;
const fc = require('fast-check');
const { build } = require('../helpers/build');
const { packageRoot, project } = require('../helpers/project');
const { forAll } = require('../helpers/properties');

/** Builds one config with the older loader and with ours. Only `resolveLoader.alias` differs. */
async function assertSameBundle(t, files, rulesFor) {
  const root = project(t, files);
  const resolveLoader = { modules: [path.join(packageRoot, 'node_modules')] };
  const older = await build(root, { rules: rulesFor(root), resolveLoader });
  const ours = await build(root, { rules: rulesFor(root) });
  const usesOurs = ({ stats }) =>
    [...stats.compilation.modules].some((module) => /dist.loaders/.test(module.request));
  assert.deepEqual([usesOurs(older), usesOurs(ours)], [false, true]);
  const outcome = (result) => (result.errors.length > 0 ? 'fails' : JSON.stringify([result.exports]));
  assert.equal(outcome(ours), outcome(older));
}

function program(comment, items) {
  let count = 0;
  const linesOf = (item) => {
    if (typeof item === 'string') return [`${item}seen.push(${count++});`];
    const branches = item.branches.flatMap(([condition, inner], index) => [
      `${comment}#${index === 0 ? 'if' : 'elif'} ${condition}`,
      ...inner.flatMap(linesOf),
    ]);
    const otherwise = item.otherwise ? [`${comment}#else`, ...item.otherwise.flatMap(linesOf)] : [];
    return [...branches, ...otherwise, `${comment}#endif`];
  };
  return ['const seen = (module.exports = []);', ...items.flatMap(linesOf), ''];
}

test('ifdef-loader', (t) => {
  const condition = fc.constantFrom(
    'A',
    '!A',
    'A && B',
    'N > 2 || !B',
    'N == 3',
    "S === 'pro'",
    '/o$/.test(S)',
    "typeof X === 'undefined'",
  );
  const { items } = fc.letrec((tie) => ({
    items: fc.array(tie('item'), { minLength: 1, maxLength: 3 }),
    item: fc.oneof(
      { maxDepth: 3, depthSize: 'large' },
      fc.constantFrom('', '  ', '// #code '),
      fc.record({
        branches: fc.array(fc.tuple(condition, tie('items')), { minLength: 1, maxLength: 2 }),
        otherwise: fc.option(tie('items'), { freq: 2 }),
      }),
    ),
  }));
  const options = fc.record(
    {
      A: fc.boolean(),
      B: fc.boolean(),
      N: fc.nat(4),
      S: fc.constantFrom('pro', 'free trial'),
      'ifdef-triple-slash': fc.boolean(),
      'ifdef-fill-with-blanks': fc.boolean(),
      'ifdef-uncomment-prefix': fc.constantFrom('// #code ', '//\\s#code'),
    },
    { requiredKeys: ['A', 'B', 'N', 'S'], noNullPrototype: true },
  );
  const forms = {
    object: (given) => ({ loader: 'ifdef-loader', options: given }),
    json: (given) => ({ loader: 'ifdef-loader', options: { json: given } }),
    query: (given) => `ifdef-loader?${require('node:querystring').encode(given)}`,
    jsonQuery: (given) => `ifdef-loader?${JSON.stringify(given)}`,
  };
  const form = fc.constantFrom(...Object.keys(forms));
  const input = fc.record({
    items,
    options,
    form,
    gap: fc.constantFrom('', ' '),
    end: fc.constantFrom('\n', '\r\n'),
  });
  return forAll(t, input, 60, ({ items, options, form, gap, end }) => {
    const comment = (options['ifdef-triple-slash'] === false ? '//' : '///') + gap;
    const files = { 'index.js': program(comment, items).join(end) };
    return assertSameBundle(t, files, () => [{ use: [forms[form](options)] }]);
  });
});

test('webpack-conditional-loader', (t) => {
  process.env.DIFFERENTIAL = 'on';
  const condition = fc.constantFrom(
    'true',
    '1 === 2',
    "process.env.DIFFERENTIAL === 'on'",
    "process.env.DIFFERENTIAL !== 'on'",
    'process.env.DIFFERENTIAL_UNSET',
  );
  const block = fc.record({
    branches: fc.tuple(fc.tuple(condition, fc.array(fc.constant(''), { maxLength: 2 }))),
  });
  const input = fc.tuple(
    fc.constantFrom('// ', '  // '),
    fc.array(fc.oneof(fc.constant(''), block), { minLength: 1 }),
  );
  return forAll(t, input, 30, ([comment, items]) =>
    assertSameBundle(t, { 'index.js': program(comment, items).join('\n') }, () => [
      { use: 'webpack-conditional-loader' },
    ]),
  );
});

test('string-replace-loader', (t) => {
  function describeCall(match, ...rest) {
    return `${match.toUpperCase()}${rest.length}${path.extname(this.resourcePath)}`;
  }
  const plain = {
    search: fc.constantFrom('q', 'z.', 'Q|w', 'z+'),
    replace: fc.constantFrom('', 'w', 'false', '$1$$'),
  };
  const settings = { requiredKeys: ['search', 'replace'], noNullPrototype: true };
  const flags = fc.constantFrom('g', 'gi', '');
  const rule = fc.record(
    {
      search: fc.oneof(plain.search, fc.constantFrom(/(q)z/, /(?<n>z)/g, /Q/gi)),
      replace: fc.oneof(plain.replace, fc.constantFrom('[$&$<n>]', describeCall)),
      flags,
      strict: fc.boolean(),
    },
    settings,
  );
  const loader = 'string-replace-loader';
  const entry = fc.oneof(
    rule.map((options) => ({ loader, options })),
    fc.array(rule, { maxLength: 3 }).map((multiple) => ({ loader, options: { multiple } })),
    fc.record({ ...plain, flags }, settings).map((options) => `${loader}?${new URLSearchParams(options)}`),
  );
  const text = fc.string({ unit: fc.constantFrom('q', 'z', 'Q', '.', 'é'), minLength: 4 });
  return forAll(t, fc.tuple(entry, text), 80, ([use, text]) =>
    assertSameBundle(t, { 'index.js': `module.exports = '${text}';` }, () => [{ use: [use] }]),
  );
});

test('file-replace-loader', (t) => {
  const replacements = {
    present: (root) => path.join(root, 'b.js'),
    missing: (root) => path.join(root, 'c.js'),
    itself: (root) => path.join(root, 'index.js'),
    byFunction: () => (file, options) => path.join(options.context, 'b.js'),
    skipped: () => () => undefined,
  };
  const input = fc.record(
    {
      source: fc.constantFrom('', "module.exports = 'own';"),
      replacement: fc.constantFrom(...Object.keys(replacements)),
      condition: fc.constantFrom(
        true,
        false,
        'always',
        'never',
        'if-replacement-exists',
        'if-source-is-empty',
      ),
      async: fc.boolean(),
    },
    { requiredKeys: ['source', 'replacement'] },
  );
  return forAll(t, input, 80, ({ source, replacement, ...rest }) =>
    assertSameBundle(t, { 'index.js': source, 'b.js': "module.exports = 'b';" }, (root) => [
      { loader: 'file-replace-loader', options: { replacement: replacements[replacement](root), ...rest } },
    ]),
  );
});
