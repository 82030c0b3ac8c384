// Inputs that older loaders get wrong, each through a real build. Caches, watching and maps have their own files.
const test = require('ava').default;
const { build, pre, use } = require('../helpers/build');
const { GATED, project } = require('../helpers/project');

const buildScript = (t, source, options = { PRO: false }) =>
  build(project(t, { 'index.js': source }), { rules: [pre('ifdef', options)] });

async function text(t, name, source, rule) {
  const root = project(t, { 'index.js': `require('./${name}')`, [name]: source });
  const rules = [{ include: `${root}/${name}`, type: 'asset/resource', use: [rule] }];
  return (await build(root, { rules, output: { assetModuleFilename: name } })).bytes[name];
}

test('//#if counts', async (t) =>
  t.is((await buildScript(t, GATED.replaceAll('/// ', '//'))).exports, 'free'));

test('#fi for #if is an error at the #endif', async (t) => {
  t.regex(
    (await buildScript(t, GATED.replace('#if', '#fi'))).errors[0],
    /index\.js:4:5 {2}#endif without #if/,
  );
});

test('a ; and a comment may follow #endif', async (t) => {
  t.is((await buildScript(t, GATED.replace('#endif', '#endif; // PRO'))).exports, 'free');
});

test('an assignment in a condition is an error, and does not run', async (t) => {
  t.regex((await buildScript(t, GATED.replace('PRO', '(globalThis.x = true)'))).errors[0], /cannot assign/);
  t.false('x' in globalThis);
});

test('an HTML block is dropped, and CRLF is kept', async (t) => {
  const html = await text(
    t,
    'a.html',
    'a\r\n<!-- #if PRO -->\r\nb\r\n<!-- #endif -->\r\n',
    use('ifdef', { PRO: false }),
  );
  t.is(html.toString().replaceAll(' ', ''), 'a\r\n\r\n\r\n\r\n');
});

test('?json= gives its variables', async (t) => {
  const rules = [{ use: `variant-loaders/ifdef?json=${encodeURIComponent('{"ENV":"production"}')}` }];
  const root = project(t, { 'index.js': GATED.replace('PRO', "ENV !== 'production'") });
  t.is((await build(root, { rules })).exports, 'free');
});

for (const rule of [
  use('ifdef', { PRO: false }),
  use('string-replace', { search: 'absent', replace: '' }),
  use('file-replace', { replacement: 'absent' }),
  use('filename-injector', { mode: 'replace' }),
  use('sass-asset-map', { assets: {} }),
]) {
  test(`${rule.loader} keeps the bytes of a Latin-1 file in which nothing matches`, async (t) => {
    const bytes = Buffer.from('café #1\r\n', 'latin1');
    t.deepEqual(await text(t, 'a.txt', bytes, rule), bytes);
  });
}
