// What the conformance suite does not cover: several entries, and other plugins.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const esbuild = require('esbuild');
const { openVariant } = require('../../dist');
const { variant } = require('../../dist/hosts/esbuild');
const { project, readFiles, writeFiles } = require('../helpers/project');
const { filesIn, node } = require('./conformance/processes');

const config = { variants: { acme: { variables: { PRO: false }, overlays: [{ from: 'src', to: 'acme' }] } } };
const ours = () => variant({ config, variant: 'acme' });
const build = (root, options) =>
  esbuild.build({ absWorkingDir: root, bundle: true, outdir: 'dist', logLevel: 'silent', ...options });

test("an entry that an overlay covers keeps its output's name", async (t) => {
  const root = project(t, {
    'src/one.js': "console.log('one');",
    'src/pages/two.js': "console.log('base');",
    'acme/pages/two.js': "console.log('acme');",
  });
  await build(root, { entryPoints: ['src/one.js', 'src/pages/two.js'], plugins: [ours()] });
  t.deepEqual(Object.keys(readFiles(path.join(root, 'dist'))), ['one.js', 'pages/two.js']);
  t.is((await node(root, ['dist/pages/two.js'])).log, 'acme\n');
});

const reader = {
  name: 'reader',
  setup: ({ onLoad }) => onLoad({ filter: /\.part$/ }, (file) => ({ contents: fs.readFileSync(file.path) })),
};

const withPart = (t) =>
  project(t, {
    'src/main.js': "import './a.part';",
    'src/a.part':
      "console.log('for all');\n/// #if PRO\nconsole.log('only for those who pay');\n/// #endif\n",
    'acme/.keep': '',
  });

test('a block that a plugin listed before ours loads raw fails the build, and leaves no output', async (t) => {
  const root = withPart(t);
  await t.throwsAsync(build(root, { entryPoints: ['src/main.js'], plugins: [reader, ours()] }), {
    message: /src\/a\.part/,
  });
  t.deepEqual(filesIn(root, 'dist'), []);
});

test('a plugin listed after ours reads the variant', async (t) => {
  const root = withPart(t);
  await build(root, { entryPoints: ['src/main.js'], plugins: [ours(), reader] });
  t.is((await node(root, ['dist/main.js'])).log, 'for all\n');
});

test('a block with no word of its own fails the build if a plugin loads it raw, and not if it asks the view', async (t) => {
  const root = project(t, {
    'src/a.part':
      "route('/tabs');\n/// #if PRO\nroute('/tabs/tabs');\n/// #endif\nlisten(server, backlog);\n",
  });
  const options = { config: { variants: { free: { variables: { PRO: false } } } }, variant: 'free' };
  const buildWith = (plugin) =>
    build(root, { entryPoints: ['src/a.part'], plugins: [variant(options), plugin] });
  const loading = (contentsOf) => ({
    name: 'loading',
    setup: ({ onLoad }) => onLoad({ filter: /\.part$/ }, (file) => ({ contents: contentsOf(file.path) })),
  });
  const readEarlier = fs.readFileSync(path.join(root, 'src/a.part'), 'utf8');
  const stripping = () => readEarlier.replace(/\/\/\/.*/g, '');
  await t.throwsAsync(buildWith(loading(stripping)), {
    message: /src\/a\.part:2:5 {2}This block is in the output/,
  });
  t.deepEqual((await buildWith(loading(() => 'console.log(1)'))).warnings, []);
  const view = openVariant({ ...options, context: root });
  t.deepEqual((await buildWith(loading((file) => view.read(file)))).warnings, []);
});

const printed = async (root, file = 'dist/main.js') => (await node(root, [file])).log.trim();

test('entry points that are given by a glob come from all layers', async (t) => {
  const root = project(t, {
    'src/pages/one.js': "console.log('one');",
    'src/pages/two.js': "console.log('base');",
    'acme/pages/two.js': "console.log('acme');",
    'acme/pages/three.js': "console.log('three');",
  });
  await build(root, { entryPoints: ['src/pages/*.js'], plugins: [ours()] });
  t.deepEqual(Object.keys(readFiles(path.join(root, 'dist'))), ['one.js', 'three.js', 'two.js']);
  t.is(await printed(root, 'dist/two.js'), 'acme');
});

for (const [way, options, files] of [
  ['an alias', { alias: { '@': './src' } }],
  ["tsconfig's paths", {}, { 'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }' }],
]) {
  test(`a file that only the overlay has is found through ${way}`, async (t) => {
    const root = project(t, {
      'src/main.ts': "import own from '@/own';\nconsole.log(own);",
      'acme/own.ts': "export default 'acme';",
      ...files,
    });
    await build(root, { entryPoints: ['src/main.ts'], plugins: [ours()], ...options });
    t.is(await printed(root), 'acme');
  });
}

for (const [what, more] of [
  ['', {}],
  [' that keeps its imports', { verbatimModuleSyntax: true }],
]) {
  test(`a tsconfig.json${what} holds for an overlay's file, for what that imports, and behind an alias`, async (t) => {
    const component = (name, imports = '') =>
      `${imports}\nclass Store { size: number }\nconsole.log(<${name} />, Object.keys(new Store()).length);`;
    const compilerOptions = {
      jsxFactory: 'String',
      useDefineForClassFields: false,
      paths: { '@/*': ['./src/*'] },
    };
    const root = project(t, {
      'tsconfig.json': JSON.stringify({ compilerOptions: { ...compilerOptions, ...more } }),
      'src/main.ts': "import '@/aliased';\nimport './head';",
      'src/aliased.tsx': component('aliased'),
      'src/head.tsx': component('base'),
      'src/logo.tsx': `${component('logo')}\nexport const unused = 1;`,
      'src/idle.ts': "console.log('idle');\nexport const idle = 1;",
      'acme/head.tsx': component('acme', "import './logo';\nimport { idle } from './idle';"),
    });
    const options = { entryPoints: ['src/main.ts'], sourcemap: true, plugins: [ours()] };
    await build(root, options);
    t.is(await printed(root), `aliased 0\nlogo 0\n${what && 'idle\n'}acme 0`);
    const { sources, sourcesContent } = JSON.parse(readFiles(path.join(root, 'dist'))['main.js.map']);
    t.regex(sourcesContent[sources.indexOf('../acme/head.tsx')], /size: number[^]*<acme \/>/);

    writeFiles(root, { 'acme/head.tsx': '\nlet 1;' });
    await t.throwsAsync(build(root, options), { message: /acme[\\/]head\.tsx:2:4: ERROR/ });
  });
}

test("a file that the variant leaves where it is keeps its package's type", async (t) => {
  const root = project(t, {
    'package.json': '{ "type": "module" }',
    'src/main.js': "import '@/a.js';",
    'src/a.js': "import all from './old.cjs';\nconsole.log(all.default);",
    'src/old.cjs': "exports.__esModule = true;\nexports.default = 'as in Node';",
    'acme/.keep': '',
  });
  await build(root, { entryPoints: ['src/main.js'], alias: { '@': './src' }, plugins: [ours()] });
  t.is(await printed(root), 'as in Node');
});

for (const place of ['before', 'after']) {
  test(`a plugin ${place} ours that knows its own questions by pluginData is not asked for ever`, async (t) => {
    const root = project(t, {
      'src/main.js': "import name from './name.js';\nconsole.log(name);",
      'src/name.js': "export default 'base';",
      'acme/name.js': "export default 'acme';",
    });
    let questions = 0;
    const asking = {
      name: 'asking',
      setup({ onResolve, resolve }) {
        onResolve({ filter: /name/ }, ({ path: request, ...args }) => {
          if (args.pluginData?.isAsking) return undefined;
          if (++questions > 20) throw new Error('asked for ever');
          return resolve(request, { ...args, pluginData: { isAsking: true } });
        });
      },
    };
    await build(root, {
      entryPoints: ['src/main.js'],
      plugins: place === 'before' ? [asking, ours()] : [ours(), asking],
    });
    t.is(await printed(root), 'acme');
    t.true(questions < 5);
  });
}

test("an import with type: 'text' gives the variant's text", async (t) => {
  const root = project(t, {
    'src/main.js': "import text from './a.js' with { type: 'text' };\nconsole.log(typeof text, text.trim());",
    'src/a.js': "/// #if PRO\nconsole.log('SECRET');\n/// #endif\nexport default 1;",
    'acme/.keep': '',
  });
  await build(root, { entryPoints: ['src/main.js'], plugins: [ours()] });
  t.is(await printed(root), 'string export default 1;');
});

test('a swap applies to a file that resolveExtensions finds', async (t) => {
  const root = project(t, {
    'src/main.js': "import pay from './pay';\nconsole.log(pay);",
    'src/pay.js': "export default 'plain';",
    'src/pay.web.js': "export default 'web';",
    'src/none.js': "export default 'swapped';",
  });
  const swaps = [{ file: 'src/pay.web.js', to: './src/none.js' }];
  const plugins = [variant({ config: { variants: { free: { swaps } } }, variant: 'free' })];
  await build(root, { entryPoints: ['src/main.js'], resolveExtensions: ['.web.js', '.js'], plugins });
  t.is(await printed(root), 'swapped');
});

test('forbidden text that a later plugin writes into the output folder fails the build', async (t) => {
  const root = project(t, { 'src/main.js': '' });
  const writing = {
    name: 'writing',
    setup: ({ onEnd }) => onEnd(() => fs.writeFileSync(path.join(root, 'dist/about.txt'), 'Enterprise')),
  };
  const free = variant({
    config: { variants: { free: { forbid: { text: ['Enterprise'] } } } },
    variant: 'free',
  });
  await t.throwsAsync(build(root, { entryPoints: ['src/main.js'], plugins: [free, writing] }), {
    message: /about\.txt/,
  });
});

test('a partial that a plugin only stats, and has another process read, is refused', async (t) => {
  const root = project(t, {
    'src/main.scss': "@use 'plan';",
    'src/_plan.scss': 'a { order: 1 }\n/* #if PRO */\na { order: 50 }\n/* #endif */\n',
    'acme/.keep': '',
  });
  const partial = path.join(root, 'src/_plan.scss');
  const compile = (file) => {
    fs.readFileSync(file.path);
    fs.statSync(partial);
    const text = execFileSync(process.execPath, ['-p', 'fs.readFileSync(process.argv[1], "utf8")', partial]);
    return { contents: text, loader: 'css', watchFiles: [partial] };
  };
  const native = { name: 'native', setup: ({ onLoad }) => onLoad({ filter: /\.scss$/ }, compile) };
  await t.throwsAsync(build(root, { entryPoints: ['src/main.scss'], plugins: [ours(), native] }), {
    message: /src\/_plan\.scss[^]*variant-loaders run/,
  });
});

test('a rebuild routes imports that no overlay concerned when the context was made', async (t) => {
  const root = project(t, {
    'src/main.js':
      "import './main.css'; import name from './name'; console.log(name, require('./plain'), './name');",
    'src/main.css': "@import './theme.css';",
    'src/theme.css': '.base { top: 0 }',
    'src/name.js': "export default 'base';",
    'src/plain.js': "module.exports = 'plain';",
    'src/word.js': "export default 'word';",
    'acme/other.js': '',
  });
  const options = { absWorkingDir: root, bundle: true, outdir: 'dist', logLevel: 'silent', sourcemap: true };
  const context = await esbuild.context({ ...options, entryPoints: ['src/main.js'], plugins: [ours()] });
  t.teardown(() => context.dispose());
  const rebuilt = async (files) => {
    writeFiles(root, files);
    await context.rebuild();
    return (await node(root, ['dist/main.js'])).log;
  };
  t.is(await rebuilt({}), 'base plain ./name\n');
  const overlay = { 'acme/name.js': "export default 'acme';", 'acme/theme.css': '.acme { top: 0 }' };
  t.is(await rebuilt(overlay), 'acme plain ./name\n');
  const output = readFiles(path.join(root, 'dist'));
  t.regex(output['main.css'], /\.acme/);
  t.notRegex(JSON.stringify(output), /\.base|\?variant-loaders/);
  t.is(await rebuilt({ 'acme/name.js': "export { default } from './word';" }), 'word plain ./name\n');
});
