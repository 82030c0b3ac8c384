// The tree builds as it is: what Node, with no plugin, makes of swaps, overlays, aliases and workspaces.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { build, sassRule } = require('../../helpers/build');
const { command, editions, projectWith } = require('../../helpers/command');
const { GATED, project, readFiles } = require('../../helpers/project');
const { run, treeOf } = require('../../helpers/run');

const json = JSON.stringify;
const ESM = { 'package.json': json({ type: 'module', imports: { '#src/*': './src/*.js' } }) };
const OVERLAY = [{ from: 'src', to: 'brands/acme' }];

async function printed(t, root, variant = 'free', entry = 'src/main.js') {
  const { status, stdout, stderr } = await run(t, root, variant, ['node', entry]);
  t.deepEqual([status, stderr], [0, '']);
  return stdout.trim();
}

async function exported(t, root, variant = 'free') {
  const result = await command(root, `export --variant ${variant} --out ../out`);
  t.is(result.status, 0, result.stderr);
  return { ...result, out: path.join(root, '../out'), files: readFiles(path.join(root, '../out')) };
}

test('a swapped file gives way to one instance of its target, by any route, and the target may import it', async (t) => {
  const swaps = [
    { file: 'src/pay.js', to: 'src/mocks/pay.js' },
    { file: 'src/log.js', to: 'src/mocks/log.js' },
  ];
  const root = projectWith(t, editions({ free: { swaps } }), {
    ...ESM,
    'src/main.js': `import { pay } from './pay.js'; import * as aliased from '#src/pay'; import * as direct from './mocks/pay.js';
      import log from './log.js';
      const name = 'pay', computed = await import(\`./\${name}.js\`);
      console.log(pay.name, aliased.pay === pay, direct.pay === pay, computed.pay.name, log);`,
    'src/pay.js': "export const pay = { name: 'SECRET' };",
    'src/log.js': "export default 'log';",
    'src/word.js': "export default 'mock';",
    'src/mocks/pay.js': "import name from '../word.js'; export const pay = { name };",
    'src/mocks/log.js': "import log from '../log.js'; export default `quiet ${log}`;",
  });
  t.is(await printed(t, root, 'pro'), 'SECRET true false SECRET log');
  t.is(await printed(t, root), 'mock true true mock quiet log');
  t.notRegex(json(treeOf(root)), /SECRET/);
});

test('a request is swapped for a file, a package or nothing, in ES modules and in CommonJS', async (t) => {
  const swaps = [
    { request: 'tracker', to: 'src/quiet.js' },
    { request: 'paths', to: 'node:path' },
    { request: 'ads', to: false },
    { file: 'src/pro.js', to: false },
  ];
  const root = projectWith(t, editions({ free: { swaps } }), {
    ...ESM,
    'src/main.js': `import tracker from 'tracker'; import { sep } from 'paths'; import ads, { show as a, "x-y" as b } from 'ads';
      import { paid } from './pro.js'; import old from './old.cjs';
      console.log(tracker, sep, ads, a, b, paid, old, 'tracker');`,
    'src/old.cjs': "module.exports = require('ads');",
    'src/pro.js': "export const paid = 'SECRET';",
    'src/quiet.js': "export default 'quiet';",
  });
  t.is(await printed(t, root), 'quiet / {} undefined undefined undefined {} tracker');
  t.notRegex(json(treeOf(root)), /SECRET/);
});

test('a namespace that is swapped for nothing has the members that are read, as a strict bundler demands', async (t) => {
  const root = projectWith(t, editions({ free: { swaps: [{ request: 'ads', to: false }] } }), {
    ...ESM,
    'src/main.js':
      "import * as ads from 'ads';\nads.show?.();\nconsole.log(ads?.size, Object.keys(ads).join());",
  });
  t.is(await printed(t, root), 'undefined default,show,size');
});

test("a swap's function decides for each importer", async (t) => {
  const root = project(t, {
    'variants.config.js': `module.exports = { variants: { free: { swaps: [
      { file: 'src/a.js', to: ({ issuer }) => (issuer.endsWith('other.js') ? 'src/b.js' : undefined) }] } } };`,
    'src/main.js': "console.log(require('./a'), require('./other'));",
    'src/other.js': "module.exports = require('./a');",
    'src/a.js': "module.exports = 'a';",
    'src/b.js': "module.exports = 'b';",
  });
  t.is(await printed(t, root), 'a b');
});

test("an overlay reaches its original through package.json's imports, and a folder outside it by an expression", async (t) => {
  const root = projectWith(t, editions({ free: { overlays: OVERLAY } }), {
    ...ESM,
    'src/main.js': "import name from '#src/name'; console.log(name);",
    'src/name.js': "export default 'base';",
    'words/en.js': "export default 'hello';",
    'brands/acme/name.js': `import base from '#src/name'; const language = 'en';
      const [one, two] = [await import(\`../../words/\${language}.js\`), await import('../../words/' + language + '.js')];
      export default ['acme', base, one.default, two.default, \`../../words/\${language}\`].join(' ');`,
  });
  t.is(await printed(t, root), 'acme base hello hello ../../words/en');
});

test("tsconfig's paths are followed in TypeScript, Sass and Vue, and the export passes tsc", async (t) => {
  const compilerOptions = {
    paths: { '@/*': ['./src/*'] },
    strict: true,
    noEmit: true,
    module: 'esnext',
    moduleResolution: 'bundler',
    types: [],
  };
  const free = {
    overlays: OVERLAY,
    swaps: [
      { request: 'ads', to: false },
      { request: 'tracker', to: 'src/quiet.ts' },
    ],
  };
  const root = projectWith(t, editions({ free }), {
    'tsconfig.json': json({ compilerOptions }),
    'src/name.ts': "export const name = 'base';",
    'src/quiet.ts': 'export const track = (): void => {};',
    'src/_theme.scss': '$c: blue !default;',
    'src/Card.vue': '<template>base</template>',
    'index.js': "export { default } from './src/main.scss';",
    'src/main.scss': "@use 'theme'; a { b: theme.$c; }",
    'brands/acme/name.ts': `import { name as base } from '@/name'; import { show, type Ad } from 'ads'; import { track } from 'tracker';
      export const name: string = base; export const ad: Ad = show(track);`,
    'brands/acme/_theme.scss': "@forward '@/theme' with ($c: red);",
    'brands/acme/Card.vue': `<script setup>import Card from '@/Card.vue';</script><template><Card /></template>`,
  });
  const { out, files, stderr } = await exported(t, root);
  t.is(stderr, '');
  t.regex(files['src/Card.vue'], /from '\.\/Card\.base\.vue'/);
  t.regex((await build(out, { rules: [sassRule] })).exports.default, /b: ?red/);
  t.is(
    execFileSync(process.execPath, [require.resolve('typescript/bin/tsc')], { cwd: out, encoding: 'utf8' }),
    '',
  );
});

test("an export holds nothing of other variants, and builds with the project's own webpack config", async (t) => {
  const root = project(t, {
    'package.json': '{ "version": "1.0.0" }',
    'variants.config.js': `const { version } = require('./package.json');
      const { common } = require('./src/common');
      const brands = Object.fromEntries(['acme', 'rival'].map((name) => [name, require('./settings/' + name)]));
      module.exports = { include: ['src', 'rival-only'], base: { define: { VERSION: version, COMMON: common } }, variants: brands };`,
    'settings/acme.js': `module.exports = { variables: { PRO: false }, strings: { NAME: 'NAME of Acme' }, filename: {},
      provide: { helper: require('path').join(__dirname, '../src/helper.js') }, forbid: { text: ['SECRET'] },
      swaps: [{ request: 'tracker', to: false }], overlays: [{ from: 'node_modules/kit', to: 'kit' }] };`,
    'settings/rival.js': `module.exports = { variables: { PRO: true }, swaps: [{ file: 'src/helper.js', to: 'src/rival.js' }],
      overlays: [{ from: 'src', to: 'rival-only' }] };`,
    'webpack.config.js': `const { VariantPlugin } = require('variant-loaders');
      module.exports = { mode: 'none', plugins: [new VariantPlugin({ config: require('./variants.config') })] };`,
    'src/index.js':
      "console.log(VERSION, COMMON, require('./common').common, helper, 'NAME', require('./a'), require('kit'), require('tracker'));",
    'src/a.js': GATED,
    'src/common.js': 'exports.common = 1;',
    'src/helper.js': "module.exports = 'helped';",
    'src/rival.js': 'rival',
    'rival-only/a.js': 'rival',
    'kit/index.js': "module.exports = 'own kit';",
    'node_modules/kit/index.js': "module.exports = 'plain kit';",
    'variants.lock.json': 'rival',
  });
  const { out, files, stdout, stderr } = await exported(t, root, 'acme');
  t.is(stderr, '');
  t.regex(stdout, /Left out, as only the config imports them: settings\/acme\.js, settings\/rival\.js\.\n$/);
  t.notRegex(json(files), /rival|SECRET/);

  fs.cpSync(path.join(root, 'node_modules'), path.join(out, 'node_modules'), { recursive: true });
  const node = (...args) => execFileSync(process.execPath, args, { cwd: out, encoding: 'utf8' });
  t.is(
    node(require.resolve('webpack/bin/webpack.js'), '--stats', 'errors-warnings'),
    'webpack compiled successfully\n',
  );
  t.is(node('dist/main.js'), '1.0.0 1 1 helped NAME of Acme free own kit {}\n');
});

test('the import of a forbidden file is a warning at its place, and of a forbidden package an error', async (t) => {
  const root = projectWith(t, editions({ free: { forbid: { files: ['pro.js', 'node_modules/sdk'] } } }), {
    'a.js': `${GATED}require('./pro');`,
    'pro.js': '',
    'node_modules/sdk/package.json': '{}',
    'node_modules/sdk/index.js': '',
  });
  const warned = await run(t, root, 'free', ['true']);
  t.is(warned.status, 0);
  t.regex(
    warned.stderr,
    /^a\.js:5:10 warning: This file imports pro\.js, which is left out, as the variant forbids it\. Put/,
  );
  fs.writeFileSync(path.join(root, 'a.js'), "require('sdk');");
  const { status, stderr } = await run(t, root, 'free', ['true']);
  t.is(status, 1);
  t.regex(stderr, /^a\.js:1:10 error: This file imports node_modules\/sdk\/index\.js, which is forbidden/);
});

test('where no plugin will apply a key, a note says so, and the tree has no config', async (t) => {
  const free = {
    define: { A: 1 },
    overlays: [{ from: 'node_modules/kit', to: 'kit' }],
    swaps: [{ request: 'kit', to: false }],
  };
  const root = projectWith(t, editions({ free }), {
    'a.js': '',
    'kit/a.js': '',
    'node_modules/kit/package.json': '{}',
  });
  t.is(
    (await run(t, root, 'free', ['true'])).stderr,
    'Not applied, as only a bundler can: define, overlays of installed packages.\nInstalled packages still get the original of: kit.\n',
  );
  t.deepEqual(Object.keys(treeOf(root)), ['a.js', 'kit/a.js']);
});

test("a glob that would find another variant's swap target still finds it", async (t) => {
  const root = projectWith(
    t,
    editions({ pro: { swaps: [{ file: 'src/words/de.js', to: 'src/words/en.js' }] } }),
    {
      'src/main.js': "console.log(['de', 'en'].map((name) => require(`./words/${name}.js`)).join());",
      'src/words/de.js': "module.exports = 'de';",
      'src/words/en.js': "module.exports = 'en';",
    },
  );
  t.is(await printed(t, root), 'de,en');
  t.is(await printed(t, root, 'pro'), 'en,en');
});

test('an earlier build in a folder of any name is a warning if it has excluded text', async (t) => {
  const bundle = (text) => `(()=>{console.log("Notes app","${text}")})();`;
  const root = projectWith(t, editions(), {
    'src/a.js': "console.log('Notes app');\n// #if PRO\nconsole.log('Sync your notes');\n// #endif\n",
    'site/pro.js': bundle('Sync your notes'),
    'vendor/chart.min.js': bundle('Chart library'),
    'dist/main.js': bundle('Sync your notes'),
  });
  const { stderr, files } = await exported(t, root);
  t.regex(
    stderr,
    /^dist:1:1 warning: .* an earlier build.*\nsite\/pro\.js:1:1 warning: .*"Sync your notes"[^\n]*\n$/,
  );
  t.false('dist/main.js' in files);
});

function workspace(t, files) {
  const top = project(t, {
    'package.json': json({ workspaces: ['apps/*', 'packages/*'] }),
    'apps/web/package.json': json({ name: 'web', dependencies: { '@acme/ui': '*', '@acme/paid': '*' } }),
    'apps/web/variants.config.json': json(
      editions({ free: { forbid: { files: ['../../packages/paid', '../../packages/ui/pro.js'] } } }),
    ),
    'apps/web/src/main.js': "console.log(require('@acme/ui'));",
    'apps/admin/package.json': json({ name: 'admin' }),
    'apps/admin/a.js': '// #if OTHER_FLAG\nADMIN\n// #endif\n',
    'packages/ui/package.json': json({ name: '@acme/ui' }),
    'packages/ui/index.js': GATED,
    'packages/ui/pro.js': "module.exports = 'SECRET';",
    'packages/paid/package.json': json({ name: '@acme/paid' }),
    'packages/paid/index.js': "module.exports = 'SECRET';",
    'node_modules/@acme/.keep': '',
    ...files,
  });
  for (const name of ['ui', 'paid'])
    fs.symlinkSync(`../../packages/${name}`, path.join(top, 'node_modules/@acme', name));
  return path.join(top, 'apps/web');
}

test("a workspace's packages lead into the tree, and what the tree lacks is not found in the source", async (t) => {
  const root = workspace(t);
  t.is(await printed(t, root), 'free');
  const script = `console.log(process.cwd());
    for (const name of ['@acme/ui/pro', '@acme/paid']) try { console.log(require(name)); } catch { console.log('not found'); }`;
  t.is((await run(t, root, 'pro', script)).stdout, `${root}/.variants/pro/apps/web\nSECRET\nSECRET\n`);
  t.is(
    (await run(t, root, 'free', script)).stdout,
    `${root}/.variants/free/apps/web\nnot found\nnot found\n`,
  );
});

test('an export takes the part of the workspace that the project needs', async (t) => {
  const { files, stdout } = await exported(t, workspace(t));
  t.deepEqual(Object.keys(files), [
    'apps/web/package.json',
    'apps/web/src/main.js',
    'package.json',
    'packages/ui/index.js',
    'packages/ui/package.json',
  ]);
  t.regex(stdout, /needs its workspace, so it is in \.\.\/out\/apps\/web\./);

  const alone = workspace(t, { 'apps/web/package.json': json({ name: 'web' }), 'apps/web/src/main.js': '' });
  t.deepEqual(Object.keys((await exported(t, alone)).files), ['package.json', 'src/main.js']);
});

test("Plug'n'Play in a workspace is refused with a remedy", async (t) => {
  const { status, stderr } = await run(t, workspace(t, { '.pnp.cjs': '' }), 'free', ['true']);
  t.is(status, 2);
  t.regex(stderr, /nodeLinker: node-modules/);
});

test('the imports of Astro and MDX pages are corrected, and their prose and examples are left alone', async (t) => {
  const swaps = [{ request: 'chart', to: 'src/plain.js' }];
  const example = "```js\nimport chart from 'chart';\n```\n";
  const root = projectWith(t, editions({ free: { overlays: OVERLAY, swaps } }), {
    'tsconfig.json': json({ compilerOptions: { paths: { '@/*': ['./src/*'] } } }),
    'src/plain.js': '',
    'src/Head.astro': '<p>Base</p>',
    'brands/acme/Head.astro': [
      "---\nimport Base from '@/Head.astro';\nconst isSmall: boolean = 1 <2;\n---",
      "<Base /> <p>import 'chart'</p> <script>import 'chart';</script>",
    ].join('\n'),
    'src/help.mdx': `import {\n  Chart,\n} from 'chart';\n\nTake it from 'chart'. <Chart />\n\n${example}`,
  });
  const { files } = await exported(t, root);
  t.is(files['src/Head.base.astro'], '<p>Base</p>');
  t.regex(
    files['src/Head.astro'],
    /^---\nimport Base from '\.\/Head\.base\.astro';[^]*<p>import 'chart'<\/p> <script>import '\.\/plain(\.js)?';/,
  );
  t.regex(
    files['src/help.mdx'],
    /^import \{\n {2}Chart,\n\} from '\.\/plain(\.js)?';\n\nTake it from 'chart'\./,
  );
  t.true(files['src/help.mdx'].endsWith(example));
});
