const path = require('node:path');
const test = require('ava').default;
const { VueLoaderPlugin } = require('vue-loader');
const { build, execute, pre, thread, use } = require('../helpers/build');
const { fixture, GATED, packageRoot, project, readFiles } = require('../helpers/project');

const textLoader = require.resolve('../helpers/textLoader');

// webpack 4 finds the Sass module only in node_modules.
const installed = (t, name) => project(t, readFiles(fixture(name)));

const hosts = {
  'webpack 5': { host: 'webpack5' },
  'webpack 4': { host: 'webpack4', sass: 'sass-loader10' },
  Rspack: { host: 'rspack' },
  'thread-loader': { host: 'webpack5', first: [thread] },
};

const chain = [
  use('sass-asset-map', { assets: { 'logo.svg': '/logo.1.svg' } }),
  use('filename-injector', {}),
  use('string-replace', { values: { APP_NAME: 'Notes' } }),
  use('ifdef', { variables: { TRIAL: false } }),
  use('file-replace', { replacement: '[path][name].pro.[ext]' }),
];

for (const [name, { host, sass = 'sass-loader', first = [] }] of Object.entries(hosts)) {
  const buildOn = (root, loaders, config) =>
    build(root, {
      host,
      rules: [
        { test: /\.scss$/, use: [textLoader, sass] },
        { test: /./, enforce: 'pre', use: [...first, ...loaders] },
      ],
      ...config,
    });

  for (const [order, loaders] of [
    ['the usual order', chain],
    ['reverse', chain.toReversed()],
  ]) {
    test(`${name}: the chain in ${order}`, async (t) => {
      const { exports, files, warnings } = await buildOn(installed(t, 'chain'), loaders, {
        devtool: 'source-map',
      });
      t.deepEqual(exports.plan, { limit: 'none', name: 'Notes', file: 'plan.js' });
      t.regex(exports.css, /^b \{\s+content: "Notes";\s+background: url\("\/logo\.1\.svg"\);\s+\}$/);
      t.notRegex(Object.values(files).join(), /SECRET|ORIGINAL/);
      t.deepEqual(warnings, []);
    });
  }

  test(`${name}: a query and a RegExp as options`, async (t) => {
    const loaders = [
      use('string-replace', { search: /FREE/i, replace: 'basic' }),
      'variant-loaders/ifdef?-PRO',
    ];
    t.is((await buildOn(project(t, { 'index.js': GATED }), loaders)).exports, 'basic');
  });

  test(`${name}: an inline request`, async (t) => {
    const request = [
      ...first.map(({ loader }) => loader),
      'variant-loaders/ifdef?{"PRO":false}',
      './a.js',
    ].join('!');
    const root = project(t, { 'index.js': `module.exports = require('${request}');`, 'a.js': GATED });
    t.is((await build(root, { host })).exports, 'free');
  });

  test(`${name}: errors and warnings name their place`, async (t) => {
    const root = project(t, { 'index.js': GATED });
    t.regex(
      (await buildOn(root, [use('ifdef', { PRA: 1 })])).errors[0],
      /index\.js:2:9 {2}PRO is not defined/,
    );
    t.regex(
      (await buildOn(root, [use('ifdef', { variables: {}, lnes: {} })])).errors[0],
      /Did you mean lines/,
    );
    const { warnings } = await buildOn(root, [use('ifdef', { variables: {}, onUndefined: 'warn' })]);
    t.regex(warnings[0], /index\.js:2:9 {2}PRO is not defined/);
  });

  test(`${name}: file-replace listed before another package's loader`, async (t) => {
    const root = project(t, { 'index.js': 'ORIGINAL', 'b.js': 'replacement' });
    const result = await buildOn(root, [use('file-replace', { replacement: 'b.js' }), textLoader]);
    if (host === 'rspack') t.regex(result.errors[0], /textLoader\.js runs before file-replace/);
    else t.is(result.exports, 'replacement');
  });

  test(`${name}: sass-asset-map's files`, async (t) => {
    const loaders = [use('sass-asset-map', { files: 'img/*', context: 'static', filename: '[file]' })];
    const { errors, files } = await buildOn(installed(t, 'sass-asset-map/site'), loaders);
    if (first.length > 0) t.regex(errors[0], /cannot emit files behind thread-loader/);
    else t.regex(files['img/logo.svg'], /<svg/);
  });

  test(`${name}: JSX through babel-loader`, async (t) => {
    const root = project(t, {
      'index.js': `const React = { createElement: (tag, props, ...children) => children.join('') };
        module.exports = [
          <p>a{/* #if PRO */}b{/* #endif */}c</p>,
          <p>a{/* #if PRO */}b{/* #else */}x{/* #endif */}c</p>,
          <p
            // #if PRO
            id={undefinedName}
            // #endif
          >
            a
            {/* #if PRO */}
            <b>b</b>
            {/* #endif */}
          </p>,
        ];`,
    });
    const presets = [require.resolve('@babel/preset-react')];
    const loader = { loader: host === 'webpack4' ? 'babel-loader8' : 'babel-loader', options: { presets } };
    t.deepEqual((await buildOn(root, [loader, use('ifdef', { PRO: false })])).exports, ['ac', 'axc', 'a']);
  });
}

for (const host of ['webpack5', 'rspack']) {
  test(`${host}: a Vue single-file component`, async (t) => {
    const { files, errors } = await build(installed(t, 'vue'), {
      host,
      devtool: 'source-map',
      externals: { vue: 'commonjs vue' },
      resolve: { modules: [path.join(packageRoot, 'node_modules'), 'node_modules'] },
      plugins: [new VueLoaderPlugin()],
      output: { publicPath: '' },
      rules: [
        { test: /\.vue$/, loader: 'vue-loader' },
        {
          test: /\.scss$/,
          use: [textLoader, 'sass-loader', use('sass-asset-map', { assets: { a: '/a.1.png' } })],
        },
        pre('string-replace', { values: { APP_NAME: 'Notes' } }, /\.vue$/),
        pre('ifdef', { PRO: false }, /\.vue$/),
      ],
    });
    t.deepEqual(errors, []);
    const app = require('vue').createSSRApp(execute(files).default);
    t.is(
      (await require('vue/server-renderer').renderToString(app)).replace(/<!--.*?-->/g, ''),
      '<p>Notes:free</p>',
    );
    t.regex(files['main.js'], /url\(\\"\/a\.1\.png\\"\)/);
    t.notRegex(Object.values(files).join(), /SECRET/);
  });
}
