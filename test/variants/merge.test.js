const assert = require('node:assert');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const fc = require('fast-check');
const JSON5 = require('json5');
const { openVariant } = require('variant-loaders');
const { project, writeFiles } = require('../helpers/project');
const { forAll } = require('../helpers/properties');

const overlays = [{ from: 'src', to: 'acme' }];

function read(context, settings, file = 'src/a.json') {
  const view = openVariant({
    context,
    variant: 'a',
    config: { variants: { a: { overlays, merge: ['src'], ...settings } } },
  });
  const warnings = [];
  const text = view.observe({ warning: ({ message }) => warnings.push(message) }, () =>
    view.read(file).toString(),
  );
  return { text, warnings };
}

const merged = (t, lower, upper, rule) =>
  read(project(t, { 'src/a.json': lower, 'acme/a.json': upper }), {
    merge: [{ files: 'src/*.json', ...rule }],
  });

test('comments, order and digits survive, and overridden values do not', (t) => {
  const lower = `// The app
{
  "id": 12345678901234567890, // never rounded
  /* old */ "gone": 1,
  "2": "second", "1": "first",
  "look": { "colour": "OLD", "ratio": 1.0 },
}
`;
  const upper = `{ "look": { "colour": "new" }, "gone": null,
  // The brand's own
  "price": 1.50e0 }`;
  t.is(
    merged(t, lower, upper, { newKeys: true }).text,
    `// The app
{
  "id": 12345678901234567890, // never rounded
  "2": "second", "1": "first",
  "look": { "colour": "new", "ratio": 1.0 },
  // The brand's own
  "price": 1.50e0,
}
`,
  );
});

test('a file that is strict JSON stays so, whatever its overlay has', (t) => {
  const { text } = merged(
    t,
    '{\n  "a": 1\n}\n',
    '\ufeff{ // why\n"a": [1, /* two */ 2,], // so\n"b": "//", }',
    { newKeys: true },
  );
  t.is(text, '{\n  "a": [1,2],\n  "b": "//"\n}\n');
});

test('a list replaces, unless append names its path, which adds what is new', (t) => {
  const lower = '{ "p": ["a", { "x": 1, "y": 2 }], "in": { "p": [1] }, "q": [1] }';
  const upper = '{ "p": ["b", "a", { "y": 2.0, "x": 1 }, "b"], "in": { "p": [2] }, "q": [2] }';
  const { text, warnings } = merged(t, lower, upper, { append: ['p', 'in.q'] });
  t.deepEqual(JSON.parse(text), { p: ['a', { x: 1, y: 2 }, 'b'], in: { p: [2] }, q: [2] });
  t.regex(warnings.join(), /append names in\.q\. Did you mean in\.p\?/);
});

test('a key that no layer beneath has is a warning with the nearest path', (t) => {
  const { warnings } = merged(
    t,
    '{ "menu": { "title": "", "close": "" } }',
    '{ "menu": {\n"titel": "" },\n"close": "", "zzz": null }',
  );
  t.deepEqual(
    warnings.map((warning) => warning.split(' To add keys')[0]),
    [
      'acme/a.json:2:1  No layer beneath has the key menu.titel. Did you mean menu.title?',
      'acme/a.json:3:1  No layer beneath has the key close. Did you mean menu.close?',
      'acme/a.json:3:14  No layer beneath has the key zzz.',
    ],
  );
});

for (const [lower, upper, message] of [
  ['{\n"a" 1 }', '{}', /^src\/a\.json:2:5 +This is not JSON \(colon expected\).*Correct it/],
  ['{}', '', /^acme\/a\.json:1:1 +This is not JSON \(value expected\)/],
  [
    '{ "a": { "b": {} } }',
    '{ "a": {\n"b": [] } }',
    /^acme\/a\.json:2:6 +a\.b is a list here, but an object in src\/a\.json.*Make it an object/,
  ],
  ['[]', '{}', /The file is an object here, but a list in/],
  ['{}', '['.repeat(100_000), /nested too deeply/],
]) {
  test(`bad input: ${message.source}`, (t) => {
    t.throws(() => merged(t, lower, upper), { name: 'VariantError', message });
  });
}

test('suffixes and overlays merge in order, each with its directives and keys, also outside include', (t) => {
  const context = project(t, {
    'src/a.json': '{\n// #if PRO\n"paid": "SECRET",\n// #endif\n"name": "NAME", "a": 0, "b": 0, "c": SEATS }',
    'src/a.ios.json': '{ "a": 1, "b": 1 }',
    'src/a.web.json': '{ "a": "web" }',
    'acme/a.json': '{ "b": 2 }',
  });
  const a = {
    overlays,
    merge: ['src/a.json'],
    suffixes: ['.ios'],
    variables: { PRO: false },
    text: { NAME: 'x' },
    strings: { SEATS: 3 },
  };
  const view = openVariant({ context, variant: 'a', config: { include: 'lib', variants: { a } } });
  t.is(view.read('src/a.json').toString(), '{\n"name": "x", "a": 1, "b": 2, "c": 3 }');
});

test('a forbidden layer gives nothing, a linked one merges, and a file that is not JSON covers', (t) => {
  const root = project(t, {
    'src/a.json': '{ "a": 0, "b": 0 }',
    'kit/k.json': '{ "a": 1 }',
    'src/b.js': '0',
    'acme/b.js': '1',
  });
  fs.symlinkSync('../kit/k.json', path.join(root, 'acme/a.json'));
  // The second is how a bundler names the module.
  for (const file of ['src/a.json', 'kit/k.json']) t.is(read(root, {}, file).text, '{ "a": 1, "b": 0 }');
  t.is(read(root, { forbid: { files: ['src/a.json'] } }).text, '{ "a": 1 }');
  t.is(read(root, {}, 'src/b.js').text, '1');
});

test('any two files merge as a JSON merge patch does, however they are laid out', (t) => {
  const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
  function patch(lower, upper) {
    if (!isObject(upper)) return upper;
    const entries = new Map(Object.entries(isObject(lower) ? lower : {}));
    for (const [key, value] of Object.entries(upper)) {
      if (value === null) entries.delete(key);
      else entries.set(key, patch(entries.get(key), value));
    }
    return Object.fromEntries(entries);
  }
  const scalar = fc.constantFrom(null, 1, true, '', '// a, "b" /* }');
  const list = fc.array(fc.oneof(scalar, fc.constant({ a: null })), { maxLength: 2 });
  const object = (depth) =>
    fc.record(
      { a: scalar, list, ...(depth > 0 && { b: fc.oneof(scalar, object(depth - 1)), c: object(depth - 1) }) },
      { requiredKeys: [], noNullPrototype: true },
    );
  const spaces = fc.array(fc.constantFrom('', ' ', '\n', '\r\n  ', ' // a, }\n', '/* , */', '/*\n*/'), {
    minLength: 1,
  });
  function write(value, gaps) {
    let count = 0;
    return JSON.stringify(value).replace(
      /"(?:\\.|[^"\\])*"|[{}[\],:]/g,
      (token) => token + gaps[count++ % gaps.length],
    );
  }
  const root = project(t, {});
  return forAll(t, fc.tuple(object(2), object(2), spaces, spaces), 150, ([lower, upper, ...gaps]) => {
    writeFiles(root, { 'src/a.json': write(lower, gaps[0]), 'acme/a.json': write(upper, gaps[1]) });
    const { text } = read(root, {});
    const parse = write(lower, gaps[0]).replaceAll('"// a, \\"b\\" /* }"', '').includes('/')
      ? JSON5.parse
      : JSON.parse;
    assert.deepStrictEqual(parse(text), patch(lower, upper));
  });
});
