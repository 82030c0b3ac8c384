const test = require('ava').default;
const { preprocess, replaceStrings } = require('variant-loaders');
const { build, pre, sassRule, use } = require('../helpers/build');
const { project } = require('../helpers/project');

const chain = {
  enforce: 'pre',
  use: [
    use('sass-asset-map', { manifest: 'm.json' }),
    use('filename-injector', {}),
    use('string-replace', { values: { NAME: 'Zoë' } }),
    use('ifdef', { PRO: false }),
    use('file-replace', { replacement: '[path][name].pro.[ext]' }),
  ],
};

const clean = {
  'index.pro.js': `/// #if PRO
exports.secret = 1;
/// #else
exports.text = 'café NAME';
/// #endif
exports.file = __filename;
exports.css = require('./a.scss');
`,
  'a.scss': '// #if PRO\na { secret: 1 }\n// #endif\nb { c: asset-url("é.png") }\n',
  'm.json': '{\n "é.png": "/é.1.png"\n}\n',
};

const utf16 = (text) => Buffer.from(text, 'utf16le');
let turn = 0;

for (const [form, save] of Object.entries({
  'as they are': (text) => text,
  'with a BOM': (text) => `\uFEFF${text}`,
  'with CRLF': (text) => text.replaceAll('\n', '\r\n'),
  'with lone CRs': (text) => text.replaceAll('\n', '\r'),
  'with mixed line ends': (text) => text.replaceAll('\n', () => ['\r\n', '\n', '\r'][turn++ % 3]),
  'with no final line end': (text) => text.trimEnd(),
  'with tabs and no-break spaces': (text) => text.replace(/^(\/+) (#\w+) ?/gm, '\t\u00a0$1\u00a0$2\t\u00a0'),
  'as UTF-16 LE': (text) => utf16(`\uFEFF${text}`),
  'as UTF-16 BE': (text) => utf16(`\uFEFF${text}`).swap16(),
  'as UTF-16 with no BOM': utf16,
})) {
  test(`a script, a stylesheet and a manifest saved ${form} give the same bundle`, async (t) => {
    const files = Object.fromEntries(Object.entries(clean).map(([name, text]) => [name, save(text)]));
    const { exports } = await build(project(t, { 'index.js': '', ...files }), { rules: [chain, sassRule] });
    t.like(exports, { secret: undefined, text: 'café Zoë', file: 'index.js' });
    t.regex(exports.css, /^(@charset "UTF-8";\n)?b \{\s+c: url\("\/é\.1\.png"\);\s+\}$/);
  });
}

for (const name of Object.keys(clean)) {
  test(`${name} saved as Latin-1 is an error that names the encoding`, async (t) => {
    const root = project(t, { 'index.js': '', ...clean, [name]: Buffer.from(clean[name], 'latin1') });
    const { errors } = await build(root, { rules: [chain, sassRule] });
    t.regex(errors[0], new RegExp(`${name}:\\d+:\\d+ {2}The file is not valid UTF-8`));
  });
}

async function copied(t, bytes) {
  const root = project(t, { 'index.js': "require('./a.txt')", 'a.txt': bytes });
  const rules = [
    { ...chain, test: /txt$/ },
    { test: /txt$/, type: 'asset/resource' },
  ];
  const { bytes: output, errors } = await build(root, { rules, output: { assetModuleFilename: 'a.txt' } });
  return errors[0] ?? output['a.txt'];
}

for (const [form, save] of Object.entries({
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
  'UTF-8 with a BOM': (text) => Buffer.from(`\uFEFF${text}`),
  'UTF-16 BE': (text) => utf16(`\uFEFF${text}`).swap16(),
})) {
  test(`an emitted ${form} file keeps its encoding and line ends`, async (t) => {
    t.deepEqual(await copied(t, save('café #1\r\n')), save('café #1\r\n'));
    t.deepEqual(
      await copied(t, save('é\r\n// #remove\r\né\r\n// #endremove')),
      save(`é\r\n${' '.repeat(10)}\r\n \r\n${' '.repeat(13)}`),
    );
  });
}

test('text that an 8-bit file may not hold, and UTF-32, are errors', async (t) => {
  t.regex(await copied(t, Buffer.from('é NAME', 'latin1')), /not valid UTF-8/);
  t.regex(await copied(t, Buffer.from('fffe000023000000', 'hex')), /UTF-32/);
});

test('the root functions keep a BOM, decode UTF-16 and refuse bytes that are no text', (t) => {
  t.is(preprocess('\uFEFF/* #remove *//* #endremove */a').replaceAll(' ', ''), '\uFEFFa');
  t.is(replaceStrings(utf16('\uFEFFé A'), { values: { A: 1 } }), 'é 1');
  t.throws(() => preprocess(Buffer.from([0x89, 0x50])), { message: /not valid UTF-8/ });
});

for (const folder of ['a b', `it's "q" \`t\``, '$& ${x} $1', 'Ünï 日本', '[name] (x)', '<script>', 'a..b']) {
  test(`the folder ${folder} stays text in paths, scripts and Sass`, async (t) => {
    const root = project(t, {
      'index.js': `module.exports = require(${JSON.stringify(`./${folder}/a.js`)});`,
      [`${folder}/a.js`]: '',
      [`${folder}/a.pro.js`]:
        "module.exports = [__filename, 'HERE', \"HERE\", `HERE`, require('../a.scss')];",
      [`${folder}/x.png`]: 'png',
      'a.scss': "@use 'sass:map'; @each $name, $url in $assets { a { b: asset-url($name) } }",
    });
    const rules = [
      sassRule,
      pre('sass-asset-map', { files: '*/x.png', filename: '[file]' }),
      pre('filename-injector', { include: folder, multiple: [{}, { name: 'HERE', mode: 'replace' }] }),
      pre('file-replace', { replacement: '[path][name].pro.[ext]' }),
    ];
    const { exports, files } = await build(root, { rules });
    t.deepEqual(exports.slice(0, 4), Array(4).fill(`${folder}/a.js`));
    t.is(/url\(["'](.*)["']\)/.exec(exports[4])[1].replaceAll('\\"', '"'), `${folder}/x.png`);
    t.is(files[`${folder}/x.png`], 'png');
  });
}

test('a URL with quotes, an interpolation and a line end stays text in Sass', async (t) => {
  const root = project(t, {
    'index.js': "module.exports = require('./a.scss')",
    'a.scss': 'a { b: asset-url("x") }',
  });
  const assets = { x: '")); #{1 + 1} \\ a\nb', '")); @error 1; //': '' };
  const { exports } = await build(root, { rules: [pre('sass-asset-map', { assets }), sassRule] });
  t.true(exports.includes(String.raw`url('")); #{1 + 1} \\ a\a b')`), exports);
});
