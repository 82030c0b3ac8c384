const fs = require('node:fs');
const path = require('node:path');
const { setTimeout } = require('node:timers/promises');
const test = require('ava').default;
const { AngularWebpackPlugin } = require('@ngtools/webpack');
const webpack = require('webpack');
const { VariantPlugin } = require('../..');
const { project, readFiles, writeFiles } = require('../helpers/project');

const files = {
  'tsconfig.json': JSON.stringify({
    compilerOptions: {
      target: 'ES2022',
      module: 'ES2022',
      moduleResolution: 'bundler',
      experimentalDecorators: true,
      skipLibCheck: true,
      types: [],
    },
    files: ['src/main.ts'],
  }),
  'src/main.ts': `import { Component } from '@angular/core';
import { colour } from './theme';
export { Footer } from './footer';

@Component({ selector: 'app-root', templateUrl: './app.html', styleUrl: './app.css' })
export class App {
  colour = colour;
  /// #if PRO
  plan = 'SCRIPT_SECRET';
  /// #else
  plan = 'APP for free';
  /// #endif
}`,
  'src/app.html': '<h1>APP {{ plan }}</h1>\n<!-- #if PRO -->\n<p>TEMPLATE_SECRET</p>\n<!-- #endif -->\n',
  'src/app.css': 'h1 { margin: 0 }\n/* #if PRO */\n.STYLE_SECRET { margin: 1px }\n/* #endif */\n',
  'src/footer.ts': `import { Component } from '@angular/core';
@Component({ selector: 'app-footer', templateUrl: './footer.html' })
export class Footer {}`,
  'src/footer.html': '<p>FOOTER_SECRET</p>',
  'brand/footer.html': '<p>brand footer</p>',
  'src/shade.ts': "export const shade = 'dark';",
  'src/theme.ts': "export const colour = 'BASE_SECRET';",
  'brand/theme.ts': "import { shade } from './shade'; export const colour = 'brand colour' + shade;",
};
const config = {
  variants: {
    pro: { variables: { PRO: true } },
    free: {
      variables: { PRO: false },
      strings: { APP: 'APP-once' },
      overlays: [{ from: 'src', to: 'brand' }],
    },
  },
};

const compilerFor = (root, variant) =>
  webpack({
    context: root,
    mode: 'none',
    devtool: 'source-map',
    entry: './src/main.ts',
    externals: /^@angular\//,
    externalsType: 'commonjs',
    cache: { type: 'filesystem', cacheDirectory: path.join(root, '../cache') },
    output: { path: path.join(root, 'dist', variant) },
    resolve: { extensions: ['.ts', '.js'] },
    module: {
      rules: [
        { test: /\.ts$/, loader: require.resolve('@ngtools/webpack') },
        {
          test: /\.css$/,
          loader: require.resolve('css-loader'),
          options: { exportType: 'string', esModule: false, sourceMap: false },
        },
      ],
    },
    plugins: [
      new AngularWebpackPlugin({ tsconfig: path.join(root, 'tsconfig.json') }),
      new VariantPlugin({ config, variant, report: 'report.json' }),
    ],
  });

async function build(root, variant) {
  const compiler = compilerFor(root, variant);
  const stats = await new Promise((resolve, reject) =>
    compiler.run((error, result) => (error ? reject(error) : resolve(result))),
  );
  await new Promise((resolve) => compiler.close(resolve));
  const { errors, warnings } = stats.toJson('errors-warnings');
  const messages = [...errors, ...warnings].map(({ message }) => message);
  return {
    messages,
    output: messages.length > 0 ? '' : Object.values(readFiles(path.join(root, 'dist', variant))).join('\n'),
  };
}

test("Angular compiles the variant's script, template and styles, also on the other variant's cache", async (t) => {
  const root = project(t, files);
  fs.symlinkSync(path.join(__dirname, 'node_modules'), path.join(root, 'node_modules'));
  const pro = await build(root, 'pro');
  t.deepEqual(pro.messages, []);
  for (const secret of ['SCRIPT', 'TEMPLATE', 'STYLE', 'BASE', 'FOOTER'])
    t.true(pro.output.includes(`${secret}_SECRET`), secret);

  const free = await build(root, 'free');
  t.deepEqual(free.messages, []);
  t.notRegex(free.output, /SECRET|once-once/);
  for (const text of ['APP-once for free', '"APP-once ', 'brand colour', 'brand footer'])
    t.true(free.output.includes(text), text);
  const { branches } = JSON.parse(fs.readFileSync(path.join(root, 'report.json'), 'utf8'));
  t.deepEqual(
    branches.filter(({ taken }) => !taken).map(({ file }) => file),
    ['src/app.css', 'src/app.html', 'src/main.ts'],
  );
});

test("in watch mode Angular follows an edit, an overlay's edit and a new overlay file", async (t) => {
  const root = project(t, files);
  fs.symlinkSync(path.join(__dirname, 'node_modules'), path.join(root, 'node_modules'));
  let latest = '';
  const watching = compilerFor(root, 'free').watch({ aggregateTimeout: 20 }, (error, stats) => {
    const output = path.join(root, 'dist/free/main.js');
    latest = error || stats.hasErrors() ? `${error ?? stats}` : fs.readFileSync(output, 'utf8');
  });
  t.teardown(() => new Promise((resolve) => watching.close(resolve)));
  const shows = async (changes, text) => {
    writeFiles(root, changes);
    for (let tries = 0; tries < 600 && !latest.includes(text); tries++) await setTimeout(200);
    t.true(latest.includes(text), text);
    t.notRegex(latest, /SECRET/);
  };
  await shows({}, 'brand footer');
  await shows({ 'src/app.html': `${files['src/app.html']}<i>edited page</i>` }, 'edited page');
  await shows({ 'brand/footer.html': '<p>second footer</p>' }, 'second footer');
  await shows({ 'brand/app.html': '<p>brand page</p>' }, 'brand page');
});
