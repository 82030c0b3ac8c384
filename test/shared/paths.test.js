const { symlinkSync } = require('node:fs');
const { win32, posix } = require('node:path');
const test = require('ava').default;
const { createFilter } = require('../../dist/shared/files/globs');
const { expandTemplate } = require('../../dist/shared/files/template');
const { build, pre } = require('../helpers/build');
const { project } = require('../helpers/project');

const root = 'C:\\My Apps (1)\\shop';
const file = `${root}\\src\\api\\api.module.js`;

for (const [include, expected] of [
  ['src/**/*.js', true],
  ['src\\**\\*.js', true],
  ['.\\src\\api', true],
  [`${root}\\src\\*\\*.js`, true],
  ['c:/my apps (1)/shop/src/**', true],
  [/src\/api\//, true],
  [['src/**', '!**/*.module.js'], false],
  ['*.js', false],
  ['src/ap', false],
  ['D:\\src\\**', false],
]) {
  test(`on Windows, ${include} ${expected ? 'matches' : 'does not match'}`, (t) => {
    t.is(createFilter({ include }, root, win32)(file), expected);
  });
}

test('on Windows, templates give forward slashes', (t) => {
  const expanded = expandTemplate('[file] [path] [name] [ext] [folder] [dotted]', {
    file,
    root,
    path: win32,
  });
  t.is(expanded, 'src/api/api.module.js src/api/ api.module js api src.api');
});

test('globs and templates work when the context is a link', async (t) => {
  const real = project(t, { 'index.js': 'module.exports = __filename;' });
  symlinkSync(real, `${real}-link`, 'junction');
  const { exports } = await build(`${real}-link`, { rules: [pre('filename-injector', { include: '*.js' })] });
  t.is(exports, 'index.js');
});

test('globs reach dot files and files outside the context', (t) => {
  const matches = (include, path) => createFilter({ include }, '/repo/app', posix)(path);
  t.true(matches('src/*.js', '/repo/app/src/.hidden.js'));
  t.true(matches('**/*.js', '/repo/lib/a.js'));
  t.true(matches('../lib/*.js', '/repo/lib/a.js'));
  t.false(matches('src/**', '/repo/app-2/src/a.js'));
  t.false(matches('.', '/repo/lib/a.js'));
});

test('a glob that ends in a name takes in the folders of that name', (t) => {
  const matches = (include) => createFilter({ include }, '/app', posix)('/app/packages/ui/pro/grid/index.js');
  for (const glob of ['packages/*/pro', 'packages/*/pro/', '**/pro', 'packages/ui/{pro,paid}'])
    t.true(matches(glob), glob);
  for (const glob of ['packages/*', 'packages/*/pr', '**/p?o']) t.false(matches(glob), glob);
});
