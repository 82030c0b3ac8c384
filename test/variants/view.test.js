const path = require('node:path');
const test = require('ava').default;
const { originalPositionFor, TraceMap } = require('@jridgewell/trace-mapping');
const { openVariant } = require('variant-loaders');
const { GATED, project, writeFiles } = require('../helpers/project');

const files = {
  'src/gated.js': GATED,
  'src/title.js': "f('APP', after);",
  'src/theme.js': 'base',
  'src/old.js': 'old',
  'src/gone.js': 'gone',
  'src/api.js': 'real',
  'src/logo.png': Buffer.from([0, 1]),
  'src/pro/sync.js': '',
  'acme/theme.ts': 'acme APP',
  'acme/logo.png': Buffer.from([0, 2]),
  'acme/own.js': 'own',
  'mocks/api.js': 'mock',
  'new.js': 'new',
};
const acme = {
  variables: { PRO: false },
  strings: { APP: 'Acme Notes' },
  files: { 'src/api.js': 'mocks/api.js' },
  overlays: [{ from: 'src', to: 'acme' }],
  swaps: [
    { file: 'src/old.js', to: './new.js' },
    { file: 'src/gone.js', to: false },
  ],
  forbid: { files: ['src/pro/**'] },
};
const open = (context, settings = acme) =>
  openVariant({ context, config: { variants: { acme: settings } }, variant: 'acme' });

test('read applies overlays, swaps, files, directives and strings', (t) => {
  const view = open(project(t, files));
  const read = (name) => view.read(`src/${name}.js`).toString().trim();
  t.deepEqual(['gated', 'theme', 'own', 'old', 'gone', 'api'].map(read), [
    "module.exports = 'free';",
    'acme Acme Notes',
    'own',
    'new',
    '',
    'mock',
  ]);
  t.deepEqual(view.read('src/logo.png'), files['acme/logo.png']);
  t.throws(() => view.read('src/none.js'), {
    code: 'ENOENT',
    message: /^src\/none\.js {2}There is no such file/,
  });
});

test('locate gives the top layer, and to that layer the one beneath', (t) => {
  const root = project(t, files);
  const view = open(root);
  t.deepEqual(
    [
      view.locate('src/theme.js'),
      view.locate('src/theme.js', 'acme/theme.ts'),
      view.locate('src/gone.js'),
      view.locate('src/none.js'),
    ],
    [path.join(root, 'acme/theme.ts'), path.join(root, 'src/theme.js'), false, undefined],
  );
});

test('list merges the layers, and forbids follows the config', (t) => {
  const view = open(project(t, files));
  t.deepEqual(view.list('src'), [
    'api.js',
    'gated.js',
    'gone.js',
    'logo.png',
    'old.js',
    'own.js',
    'pro',
    'theme.js',
    'title.js',
  ]);
  t.deepEqual([view.forbids('src/pro/sync.js'), view.forbids('src/api.js')], [true, false]);
});

test('transform maps to the source, keeps dropped text out of the map, and is undefined for no change', (t) => {
  const view = open(project(t, files));
  const { code, map } = view.transform(files['src/title.js'], 'src/title.js');
  t.is(originalPositionFor(new TraceMap(map), { line: 1, column: code.indexOf('after') }).column, 9);
  t.notRegex(JSON.stringify(view.transform(GATED, 'src/gated.js')), /SECRET/);
  t.is(view.transform('plain', 'src/theme.js'), undefined);
});

test('the key follows the settings, also those in functions and regular expressions', (t) => {
  const root = project(t, files);
  const keys = [
    acme,
    { ...acme, strings: {} },
    { swaps: [{ request: /a/, to: () => 'a' }] },
    { swaps: [{ request: /b/, to: () => 'a' }] },
    { swaps: [{ request: /a/, to: () => 'b' }] },
  ].map((settings) => open(root, settings).key);
  t.is(new Set(keys).size, keys.length);
  t.is(open(root, { ...acme }).key, keys[0]);
});

test('an observer learns the files and the missing files that an answer rests on', (t) => {
  const root = project(t, files);
  const view = open(root);
  const seen = [];
  view.observe({ dependency: (kind, file) => seen.push(`${kind} ${path.relative(root, file)}`) }, () =>
    view.read('src/api.js'),
  );
  for (const expected of ['file mocks/api.js', 'missing acme/api.js', 'missing acme/api.ts'])
    t.true(seen.includes(expected), expected);
});

test('a view follows the disk, and a snapshot remembers which files exist', (t) => {
  const root = project(t, files);
  const view = open(root);
  const snapshot = view.snapshot();
  const before = [view, snapshot].map((one) => one.locate('src/title.js'));
  writeFiles(root, { 'acme/title.js': 'covered' });
  t.deepEqual(
    [view.read('src/title.js').toString(), snapshot.locate('src/title.js')],
    ['covered', before[1]],
  );
});

test('a key moves between strings and text with the last layer that has it', (t) => {
  const context = project(t, { 'a.js': "f('APP')" });
  const config = {
    base: { strings: { APP: 'base' } },
    variants: { a: { text: { APP: "O'R" } }, b: { extends: 'a', strings: { APP: "'+1+'" } } },
  };
  const read = (variant) => {
    const view = openVariant({ context, config, variant });
    return view.observe({ warning: () => {} }, () => view.read('a.js')).toString();
  };
  t.notRegex(read('a'), /base|'O'R'/);
  t.is(read('b'), "f(''+1+'')");
});
