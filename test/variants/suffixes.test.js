const path = require('node:path');
const test = require('ava').default;
const { openVariant } = require('variant-loaders');
const { project } = require('../helpers/project');

const config = {
  exclude: 'vendor',
  variants: {
    web: { suffixes: ['.web'] },
    ios: { suffixes: ['.native', '.ios'] },
    branded: { extends: 'ios', overlays: [{ from: 'src', to: 'acme' }] },
    plain: {},
  },
};

/** Each file holds its own name. */
function open(t, names) {
  const context = project(t, Object.fromEntries(names.map((name) => [name, name])));
  return (variant) => openVariant({ config, variant, context });
}

test('a later suffix outranks an earlier one, an overlay a suffix, and a suffix an extension', (t) => {
  const view = open(t, [
    ...['src/a.ts', 'src/a.native.ts', 'src/a.ios.js', 'src/a.web.ts'],
    ...['src/b.ios.ts', 'acme/b.ts', 'src/c/index.ts', 'src/c.native.tsx'],
  ]);
  const read = (variant, file) => view(variant).read(file).toString();
  t.deepEqual(
    ['web', 'ios', 'plain'].map((variant) => read(variant, 'src/a.ts')),
    ['src/a.web.ts', 'src/a.ios.js', 'src/a.ts'],
  );
  t.deepEqual([read('ios', 'src/b.ts'), read('branded', 'src/b.ts')], ['src/b.ios.ts', 'acme/b.ts']);
  t.is(read('ios', 'src/c/index.ts'), 'src/c.native.tsx');
  t.is(view('web').locate('src/b.ts'), undefined);
});

test('a file that imports its own plain name gets the one beneath', (t) => {
  const view = open(t, ['src/a.ts', 'src/a.native.ts', 'src/a.ios.ts', 'acme/a.native.ts'])('branded');
  const chain = [view.locate('src/a.ts')];
  while (chain.length < 4) chain.push(view.locate('src/a.ts', chain.at(-1)));
  t.deepEqual(
    chain.map((file) => path.relative(view.root, file)),
    ['acme/a.native.ts', 'src/a.ios.ts', 'src/a.native.ts', 'src/a.ts'],
  );
});

test('a folder lists plain names for any type of file, and nothing of other variants', (t) => {
  const view = open(t, [
    ...['src/a.ts', 'src/a.ios.tsx', 'src/logo.ios.png', 'src/b.web.ts', 'src/b.web.test.ts'],
    ...['src/c.ios.d.ts', 'src/d.ios.module.css', 'src/.web.js', 'src/my.web.app/e.ts'],
  ]);
  t.deepEqual(view('ios').list('src'), [
    '.web.js',
    'a.ts',
    'c.d.ts',
    'd.module.css',
    'logo.png',
    'my.web.app',
  ]);
  t.deepEqual(view('plain').list('src'), ['.web.js', 'a.ts', 'my.web.app']);
  t.deepEqual([view('ios').forbids('src/b.web.ts'), view('web').forbids('src/b.web.ts')], [true, false]);
});

test('installed packages and what is excluded keep their names', (t) => {
  const files = ['node_modules/lib', 'vendor'].flatMap((folder) => [
    `${folder}/a.js`,
    `${folder}/a.ios.js`,
    `${folder}/a.web.js`,
  ]);
  const view = open(t, files)('ios');
  for (const file of files) t.deepEqual([view.read(file).toString(), view.forbids(file)], [file, false]);
});
