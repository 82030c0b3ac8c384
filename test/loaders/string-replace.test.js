const path = require('node:path');
const test = require('ava').default;
const { replaceStrings } = require('variant-loaders');
const { build, pre } = require('../helpers/build');
const { fixture } = require('../helpers/project');

const root = fixture('string-replace/greeting');
const buildWith = (options) => build(root, { rules: [pre('string-replace', options)] });

function fileName(match) {
  return `${match}:${path.basename(this.resourcePath)}`;
}

for (const [title, options, expected] of [
  ['a plain string matches once', { search: 'hello', replace: 'hi' }, 'hi NAME, hello NAME_2'],
  ['all', { search: 'hello', replace: 'hi', all: true }, 'hi NAME, hi NAME_2'],
  ['flags', { search: 'HEL+O', replace: 'hi', flags: 'gi' }, 'hi NAME, hi NAME_2'],
  [
    'a RegExp ignores flags',
    { search: /h(e)llo/, replace: '$1$$[$&]', flags: 'g' },
    'e$[hello] NAME, hello NAME_2',
  ],
  [
    'a function has the loader context',
    { search: 'NAME', replace: fileName },
    'hello NAME:index.js, hello NAME_2',
  ],
  ['strict passes on a match', { search: 'NAME_2', replace: 'b', strict: true }, 'hello NAME, hello b'],
  [
    'multiple runs in sequence',
    {
      multiple: [
        { search: 'hello', replace: 'bye' },
        { search: 'bye', replace: 'ciao' },
      ],
    },
    'ciao NAME, hello NAME_2',
  ],
  [
    'values are literal, in one pass',
    { values: { NAME: 'NAME_2 $&', NAME_2: 2 } },
    'hello NAME_2 $&, hello 2',
  ],
  ['exclude', { values: { NAME: 'a' }, exclude: 'index.js' }, 'hello NAME, hello NAME_2'],
]) {
  test(title, async (t) => t.is((await buildWith(options)).exports, expected));
}

test('strict fails a file that does not change', async (t) => {
  const { errors } = await buildWith({ search: 'absent', replace: 'x', strict: true });
  t.regex(errors[0], /index\.js {2}Replace failed \(strict mode\): replacing "absent" changed nothing/);
});

test('a rule beside multiple is ignored with a warning', async (t) => {
  const { exports, warnings } = await buildWith({ search: 'hello', replace: 'hi', multiple: [] });
  t.is(exports, 'hello NAME, hello NAME_2');
  t.regex(warnings[0], /Beside multiple/);
});

for (const [query, expected] of [
  ['search=hello&replace=good+day&all', 'good day NAME, good day NAME_2'],
  ['search=NAME&replace=false&all=false', 'hello false, hello NAME_2'],
  ['search=NAME&replace=100%', 'hello 100%, hello NAME_2'],
  ['{"values":{"NAME":"Ada"}}', 'hello Ada, hello NAME_2'],
]) {
  test(`inline ?${query}`, async (t) => {
    const { exports } = await build(root, { entry: `variant-loaders/string-replace?${query}!./index.js` });
    t.is(exports, expected);
  });
}

test('values changes only the read among a declaration, a property, a longer word and an assignment', (t) => {
  const source = 'declare const DEBUG: boolean; a.DEBUG; x ? DEBUG : 1; DEBUG_2; DEBUG = 1';
  t.is(
    replaceStrings(Buffer.from(source), { values: { DEBUG: 'false' } }),
    source.replace('? DEBUG', '? false'),
  );
});

for (const source of [
  'let KEY;',
  'a?.KEY',
  'this.#KEY',
  'KEY += 1; KEY ||= 2; KEY++; --KEY',
  'x = { KEY: 1, b, KEY: 2 }',
  'function KEY() {} class KEY {}',
  'const { a, KEY } = b;',
  "import { a as KEY } from 'b'; import KEY from 'c'",
  'éKEY KEYé $KEY KEY$',
]) {
  test(`values leaves ${source}`, (t) => t.is(replaceStrings(source, { values: { KEY: 'v' } }), source));
}

for (const source of [
  'KEY === 1 || KEY <= 2 || KEY != 3',
  'f(...KEY, KEY.length)',
  'switch (a) { case KEY: }',
  '<!-- KEY --><b>{KEY}</b>',
  'Hello. KEY is here; let KEY help. Try “KEY”.',
]) {
  test(`values replaces in ${source}`, (t) => {
    t.is(replaceStrings(source, { values: { KEY: 'v' } }), source.replaceAll('KEY', 'v'));
  });
}

test('values takes the longest key that is a whole word', (t) => {
  const values = { env: 'a', 'env.MODE': 'b', '@@x': 'c' };
  t.is(replaceStrings('env.MODE env.MODES y@@x', { values }), 'b a.MODES yc');
});
