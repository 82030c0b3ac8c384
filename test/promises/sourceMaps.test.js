const { originalPositionFor, TraceMap } = require('@jridgewell/trace-mapping');
const test = require('ava').default;
const { build, pre, sassRule, use } = require('../helpers/build');
const { orders } = require('../helpers/orders');
const { GATED, project } = require('../helpers/project');

const SOURCE = `const banner = [ONE,
  TWO,
  THREE]; exports.afterLines = banner;
/// #if PRO
exports.SECRET = 'SECRET';
/// #endif
exports.name = 'APP_NAME'; exports.afterText = __filename;
/* #if PRO */ exports.SECRET(); /* #endif */ exports.afterBlock = 1;
`;

const loaders = [
  use('file-replace', { replacement: '[name].pro.[ext]' }),
  use('ifdef', { variables: { PRO: false } }),
  use('string-replace', {
    multiple: [{ search: /ONE[^]*THREE/, replace: '1' }, { values: { APP_NAME: 'A longer name' } }],
  }),
  use('filename-injector', {}),
];

const compilers = {
  'no compiler': [],
  'babel-loader': [{ loader: 'babel-loader', options: { presets: [require.resolve('@babel/preset-env')] } }],
  'ts-loader': [{ loader: 'ts-loader', options: { transpileOnly: true } }],
  'esbuild-loader': ['esbuild-loader'],
};

function positionOf(text, needle) {
  const lines = text.slice(0, text.indexOf(needle)).split('\n');
  return { line: lines.length, column: lines.at(-1).length };
}

function checkPositions(t, files, source, title) {
  const map = new TraceMap(files['main.js.map']);
  for (const needle of ['exports.afterLines', 'exports.afterText', 'exports.afterBlock']) {
    const found = originalPositionFor(map, positionOf(files['main.js'], needle));
    t.like(found, positionOf(SOURCE, needle), `${needle} in ${title}`);
    t.regex(found.source, source, title);
  }
}

const tsconfig = JSON.stringify({
  compilerOptions: { sourceMap: true, target: 'es2020', module: 'commonjs' },
});

for (const [name, compiler] of Object.entries(compilers)) {
  test(`positions are the original's and dead text is in no map, in every order, with ${name}`, async (t) => {
    const ext = name === 'ts-loader' ? 'ts' : 'js';
    const root = project(t, { [`a.${ext}`]: 'SECRET', [`a.pro.${ext}`]: SOURCE, 'tsconfig.json': tsconfig });
    for (const order of orders(loaders)) {
      const rules = [{ use: compiler }, { enforce: 'pre', use: order.toReversed() }];
      const { files, errors } = await build(root, { entry: `./a.${ext}`, rules, devtool: 'source-map' });
      const title = order.map(({ loader }) => loader).join(' → ');
      t.deepEqual(errors, [], title);
      checkPositions(t, files, /a\.pro\.[jt]s$/, title);
      t.notRegex(Object.values(files).join(), /SECRET/, title);
      t.true(
        JSON.parse(files['main.js.map']).sourcesContent.some((content) => content.includes('THREE]')),
        title,
      );
    }
  });

  test(`two folders give the same bytes, with ${name}`, async (t) => {
    const ext = name === 'ts-loader' ? 'ts' : 'js';
    const files = {
      [`a.${ext}`]: '',
      [`a.pro.${ext}`]: `${SOURCE}require('./a.scss')`,
      'tsconfig.json': tsconfig,
    };
    const rules = [
      { test: /\.[jt]s$/, use: compiler },
      sassRule,
      { enforce: 'pre', use: [use('sass-asset-map', { files: '*.png' }), ...loaders.toReversed()] },
    ];
    const config = { entry: `./a.${ext}`, rules, devtool: 'source-map', mode: 'development' };
    const roots = [1, 2].map(() =>
      project(t, { ...files, 'a.scss': 'a { b: asset-url("a.png") }', 'a.png': 'png' }),
    );
    const [first, second] = await Promise.all(roots.map((root) => build(root, config)));
    t.deepEqual(first.errors, []);
    t.deepEqual(first.files, second.files);
  });
}

for (const host of ['webpack4', 'rspack']) {
  test(`${host}: positions are the original's, and no path is absolute`, async (t) => {
    const root = project(t, { 'index.js': '', 'index.pro.js': SOURCE });
    const { files } = await build(root, {
      host,
      devtool: 'source-map',
      rules: [{ use: loaders.toReversed() }],
    });
    checkPositions(t, files, /index\.pro\.js$/, host);
    t.false(files['main.js.map'].includes(root));
  });
}

const withInlineMapsDecoded = (text) =>
  text.replace(/base64,([\w+/=]+)/g, (_, data) => Buffer.from(data, 'base64').toString());

for (const devtool of [
  'eval',
  'eval-source-map',
  'inline-source-map',
  'cheap-source-map',
  'cheap-module-source-map',
]) {
  test(`${devtool} holds no dead text when string-replace runs first`, async (t) => {
    const rules = [pre('ifdef', { PRO: false }), pre('string-replace', { search: 'free', replace: 'basic' })];
    const { files, exports } = await build(project(t, { 'index.js': GATED }), { rules, devtool });
    t.is(exports, 'basic');
    t.notRegex(withInlineMapsDecoded(Object.values(files).join()), /SECRET/);
  });
}

for (const [title, earlier, source] of [
  [
    'changes the condition',
    pre('string-replace', { search: 'EDITION', replace: 'PRO' }),
    GATED.replace('PRO', 'EDITION'),
  ],
  [
    'writes the directives',
    pre('string-replace', { search: '@', replace: '#', all: true }),
    GATED.replaceAll('#', '@'),
  ],
  [
    'is Babel',
    { enforce: 'pre', use: compilers['babel-loader'] },
    `${GATED.replace("'SECRET'", '() => SECRET')}void 0;`,
  ],
]) {
  test(`dead text is in no map when an earlier loader ${title}`, async (t) => {
    const rules = [pre('ifdef', { PRO: false }), earlier];
    const { files, exports } = await build(project(t, { 'index.js': source }), {
      rules,
      devtool: 'source-map',
    });
    t.is(exports, 'free');
    t.notRegex(Object.values(files).join(), /SECRET/);
  });
}

test('no map is made when maps are off, and an untouched file keeps the one it came with', async (t) => {
  const root = project(t, {
    'index.js': 'A',
    'give.js':
      "module.exports = function (text) { this.callback(null, text, { mappings: 'AAAA', sources: ['x'] }); };",
    'show.js': 'module.exports = (text, map) => `module.exports = ${JSON.stringify(map)}`;',
  });
  const mapAfter = async (search) => {
    const rules = [
      { use: [`${root}/show.js`, use('string-replace', { search, replace: 'C' }), `${root}/give.js`] },
    ];
    return (await build(root, { rules })).exports;
  };
  t.is(await mapAfter('A'), undefined);
  t.deepEqual(await mapAfter('B'), { mappings: 'AAAA', sources: ['x'] });
});
