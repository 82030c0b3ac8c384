const fs = require('node:fs');
const test = require('ava').default;
const { build, pre, sassRule } = require('../helpers/build');
const { fixture, project } = require('../helpers/project');

const root = fixture('sass-asset-map/site');
const buildWith = (options, context = root, config = {}) =>
  build(context, { rules: [pre('sass-asset-map', options), sassRule], ...config });
const urlIn = (css) => /url\("(.*?)"\)/.exec(css)[1];
const manifest = 'manifest.json';

for (const [title, options, url] of [
  ['manifest', { manifest }, 'img/logo.1a2b3c.svg'],
  ['the later of two manifests wins', { manifest: [manifest, 'cdn.json'] }, 'https://cdn.example/logo.2.svg'],
  ['assets win over a manifest', { manifest, assets: { 'img/logo.svg': '/l.svg' } }, '/l.svg'],
  [
    'publicPath goes before a relative URL',
    { manifest, publicPath: '/static' },
    '/static/img/logo.1a2b3c.svg',
  ],
  [
    'publicPath leaves a full URL',
    { manifest: 'cdn.json', publicPath: '/s/' },
    'https://cdn.example/logo.2.svg',
  ],
  ['filename', { files: '**/*.svg', context: 'static', filename: 'a/[name].[ext]' }, 'a/logo.svg'],
]) {
  test(title, async (t) => t.is(urlIn((await buildWith(options)).exports), url));
}

test("files are emitted with a hash, under the output's public path", async (t) => {
  const { exports, bytes } = await buildWith({ files: 'img/*', context: 'static' }, root, {
    output: { publicPath: '/p/' },
  });
  t.regex(urlIn(exports), /^\/p\/img\/logo\.[\da-f]{8}\.svg$/);
  t.deepEqual(bytes[urlIn(exports).slice(3)], fs.readFileSync(`${root}/static/img/logo.svg`));
});

test('keys narrows $assets', async (t) => {
  t.regex((await buildWith({ manifest })).exports, /names: "img\/logo\.svg", "f\.eot";/);
  t.regex((await buildWith({ manifest, keys: '**/*.svg' })).exports, /names: "img\/logo\.svg";/);
});

test('exclude leaves the stylesheet without the map', async (t) => {
  t.regex((await buildWith({ manifest, exclude: '*.scss' })).errors[0], /Undefined variable/);
});

test('inline query', async (t) => {
  const request = 'sass-loader!variant-loaders/sass-asset-map?manifest=m.json&publicPath=/q/!./a.scss';
  const context = project(t, {
    'index.js': `module.exports = require('${request}')`,
    'a.scss': 'a { b: asset-url("x") }',
    'm.json': '{ "x": "y" }',
  });
  const { exports } = await build(context, { rules: [{ test: /scss$/, type: 'asset/source' }] });
  t.is(urlIn(exports), '/q/y');
});

const site = (t, name, files) =>
  project(t, {
    'index.js': "module.exports = require('./main.scss')",
    'main.scss': "@use 'partial';",
    '_partial.scss': `@use 'variant-loaders/assets'; a { b: assets.asset-url(${JSON.stringify(name)}) }`,
    ...files,
  });

const hashed = '/logo.1a2b3c4d.svg';

for (const [form, content, name, url] of [
  ['a query and fragment', { 'f.eot': '/f.1.eot' }, 'f.eot?#iefix', '/f.1.eot?#iefix'],
  ['Laravel Mix', { '/f.svg': '/f.svg?id=1' }, 'f.svg?v=2#a', '/f.svg?id=1&v=2#a'],
  [
    'webpack-assets-manifest',
    { 'logo.svg': { src: hashed, integrity: 'sha256-a' }, entrypoints: {} },
    'logo.svg',
    hashed,
  ],
  [
    'assets-webpack-plugin chunks',
    { main: { js: '/m.1.js', css: ['/m.2.css'] }, metadata: {} },
    'main.css',
    '/m.2.css',
  ],
  ['assets-webpack-plugin files', { '': { svg: [hashed, '/b.svg'] } }, 'logo.svg', hashed],
  [
    'Create React App',
    { files: { 'media/logo.svg': hashed }, entrypoints: ['m.js'] },
    'media/logo.svg',
    hashed,
  ],
  [
    'Vite',
    { 'src/logo.svg': { file: 'assets/logo-1.svg', src: 'src/logo.svg' } },
    'src/logo.svg',
    'assets/logo-1.svg',
  ],
  [
    'a name that starts with auto',
    { 'automobile.png': 'automobile.1.png' },
    'automobile.png',
    'automobile.1.png',
  ],
  ['a folder called auto', { 'auto/a.png': 'auto/a.1.png' }, 'auto/a.png', 'auto/a.1.png'],
]) {
  test(`a partial reads ${form}`, async (t) => {
    const { exports } = await buildWith({ manifest }, site(t, name, { [manifest]: JSON.stringify(content) }));
    t.is(urlIn(exports), url);
  });
}

for (const [content, message] of [
  ['{"a.png":"auto/a.1.png"}', /URLs start with "auto"/],
  ['{"a.png":"autoa.1.png","auto.png":"autoauto.1.png"}', /URLs start with "auto"/],
  ['{"a.png":"/[hash]/a.1.png"}', /URL for a\.png, .* holds the placeholder \[hash\]/],
  ['{"b.png":"/b.png","a.png":"//cdn/%5Bfullhash:8%5D/a.png"}', /holds the placeholder %5Bfullhash:8%5D/],
  ['{}', /lists no assets/],
  ['{"a.png":"/a.', /not valid JSON/],
  ['', /not valid JSON/],
  ['[]', /must be a JSON object/],
  [undefined, /does not exist/],
]) {
  test(`the manifest ${content} is an error`, async (t) => {
    const { errors } = await buildWith(
      { manifest },
      site(t, 'a.png', content === undefined ? {} : { [manifest]: content }),
    );
    t.regex(errors[0], /manifest\.json {2}The manifest/);
    t.regex(errors[0], message);
  });
}

test('a placeholder is refused in publicPath, but not in a file that is called so or is not kept', async (t) => {
  const listed = { 'a.png': '/a.1.png', '[hash].png': '/[hash].1.png', 'b.js': '/[hash]/b.js' };
  const context = site(t, 'a.png', { [manifest]: JSON.stringify(listed) });
  t.is(urlIn((await buildWith({ manifest, keys: '*.png' }, context)).exports), '/a.1.png');
  const { errors } = await buildWith({ manifest, publicPath: '/[fullhash]/' }, context);
  t.regex(errors[0], /publicPath holds \[fullhash\]/);
});

test('publicPath takes the place of auto', async (t) => {
  const context = site(t, 'a.png', { [manifest]: '{"a.png":"auto/a.1.png"}' });
  t.is(urlIn((await buildWith({ manifest, publicPath: '/p/' }, context)).exports), '/p/a.1.png');
});

test('an unknown name fails and lists near ones first', async (t) => {
  const assets = { 'a.woff': '1', 'b.woff': '2', 'c.woff': '3', 'img/logo.svg': '4' };
  const { errors } = await buildWith({ assets }, site(t, 'img/lgo.svg'));
  t.regex(errors[0], /Unknown asset img\/lgo\.svg\. The nearest names are: img\/logo\.svg, /);
});

test('the indented syntax works', async (t) => {
  const context = project(t, {
    'index.js': "module.exports = require('./a.sass')",
    'a.sass': 'a\n  b: asset-url("x")',
  });
  t.is(urlIn((await buildWith({ assets: { x: '/y' } }, context)).exports), '/y');
});

test('two files under one output name are an error', async (t) => {
  const context = site(t, 'a/x.png', { 'a/x.png': '1', 'b/x.png': '2' });
  const { errors } = await buildWith({ files: '*/x.png', filename: '[name].[ext]' }, context);
  t.regex(errors[0], /a\/x\.png and b\/x\.png would both be emitted as x\.png/);
});

test('a glob that matches nothing is a warning', async (t) => {
  t.regex((await buildWith({ manifest, files: 'fonts/*' })).warnings[0], /"fonts\/\*" matches no file/);
});
