// What the conformance suite does not reach: routes, servers, and what Next.js reads without a bundler.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { GATED, writeFiles } = require('../helpers/project');
const { build, PACKAGES, serve, SETTINGS } = require('./conformance/nextCommand');
const { eventually, filesIn, node } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const variants = (config) => `module.exports = ${JSON.stringify(config)};`;
const either = (pro, free) => `/// #if PRO\n${pro}\n/// #else\n${free}\n/// #endif\n`;
const OVERLAYS = [{ from: 'src', to: 'brand' }];
const LAYOUT = 'export default ({ children }) => <html><body>{children}</body></html>;\n';
const PAGE = 'export default () => <p>page</p>;\n';

const PIXEL = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mNk+M9QDwADhgGAWjR9awAAAABJRU5ErkJggg==',
  'base64',
);
const png = (word) => Buffer.concat([PIXEL, Buffer.from(word)]);

const APP = {
  'package.json': '{}',
  'jsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  'next.config.js': `
    const { withVariant } = require('variant-loaders/next');
    const settings = ${JSON.stringify(SETTINGS)};
    const loader = require.resolve('./textLoader.js');
    module.exports = withVariant(async () => ({
      ...settings,
      turbopack: { ...settings.turbopack, rules: { '*.txt': { loaders: [loader], as: '*.js' } } },
      webpack(config) {
        config.module.rules.push({ test: /\\.txt$/, loader });
        return config;
      },
      compiler: { runAfterProductionCompile: async () => console.log('own hook ran') },
    }));`,
  'textLoader.js': 'module.exports = (text) => `export default ${JSON.stringify(text.match(/ONLY\\w+/g))}`;',
  'variants.config.js': variants({
    variants: {
      pro: { variables: { PRO: true }, strings: { ON_SERVER: 'ONLY_PRO_string' } },
      free: {
        variables: { PRO: false },
        overlays: OVERLAYS,
        strings: { ON_SERVER: 'ONLY_FREE_string', NOWHERE: 'x' },
        define: { QUOTA: { seats: 3 } },
        forbid: { text: ['ONLY_PRO_'] },
      },
    },
  }),
  'src/app/layout.js': LAYOUT,
  'src/app/page.js': `import Button from '@/Button';
    import notes from '@/notes.txt';
    import logo from '@/logo.png';
    import styles from '@/card.module.scss';
    export default () => <p className={styles.card} title={logo.src}>ON_SERVER {notes} <Button /></p>;`,
  'brand/app/page.js': `import Base from './page';
    import { extra } from '@/extra';
    export default () => <main>{extra} <Base /></main>;`,
  'brand/extra.ts':
    'declare const QUOTA: { seats: number };\nexport const extra: string = `ONLY_FREE_extra_${QUOTA.seats as typeof QUOTA.seats}`;',
  'src/Button.js': "export default () => 'ONLY_PRO_button';",
  'brand/Button.jsx': `'use client';
    import { useState } from 'react';
    export default function Button() { return useState('ONLY_FREE_button')[0]; }`,
  'src/notes.txt': either('ONLY_PRO_notes', 'ONLY_FREE_notes'),
  'src/logo.png': png('ONLY_PRO_logo'),
  'brand/logo.png': png('ONLY_FREE_logo'),
  'src/card.module.scss': ".card { content: 'ONLY_PRO_card' }",
  'brand/card.module.scss': "@use '@/tokens';\n.card { content: tokens.$word }",
  'src/_tokens.scss': either("$word: 'ONLY_PRO_token';", "$word: 'ONLY_FREE_token';"),
  'src/plan.js': either("export default 'ONLY_PRO_plan';", "export default 'ONLY_FREE_plan';"),
  'src/app/cached/page.js': `import { unstable_cache } from 'next/cache';
    import plan from '@/plan';
    // The key holds the function's text, which a bound one hides.
    const load = unstable_cache((async () => plan).bind(null), ['plan']);
    export default async () => <p>{await load()}</p>;`,
  'src/pages/old.js': `import plan from '@/plan';
    export const getServerSideProps = async () => ({ props: { plan } });
    export default (props) => <p>{props.plan}</p>;`,
  'src/middleware.js': `import plan from '@/plan';
    export const config = { matcher: '/edge' };
    export default () => new Response(plan);`,
};

const wordsIn = (text) => [...new Set(text.match(/ONLY_(?:PRO|FREE)_[a-z_\d]+/g))].sort();
const deployed = (root) =>
  ['server', 'static', 'standalone'].flatMap((folder) => filesIn(root, '.next', folder));

for (const flag of ['--turbopack', '--webpack']) {
  test.serial(`${flag}: a server app is built as one variant, and starts with none chosen`, async (t) => {
    const root = projectWith(t, PACKAGES, APP);
    const pro = await build(root, flag, 'pro');
    t.true(pro.ok, pro.log);
    const { ok, log } = await build(root, flag, 'free');
    t.true(ok, log);
    t.regex(log, /own hook ran/);
    t.deepEqual(log.match(/VariantWarning.*?matched nothing|VariantWarning.*/g), [
      'VariantWarning: strings: NOWHERE matched nothing',
    ]);
    const files = [...deployed(root), path.join(root, '.next/required-server-files.json')];
    const listed = files
      .filter((file) => file.endsWith('.nft.json'))
      .map((file) => fs.readFileSync(file, 'utf8'));
    t.notRegex(listed.join(), /src\/(?:Button\.js|logo\.png)/);
    const words = wordsIn(files.map((file) => fs.readFileSync(file, 'latin1')).join());
    t.deepEqual(
      words.filter((word) => /PRO|logo|token/.test(word)),
      ['ONLY_FREE_logo', 'ONLY_FREE_token'],
    );

    writeFiles(root, { 'variants.config.js': null });
    const server = await serve(root, ['start']);
    t.teardown(server.stop);
    await eventually(async () => (await server.get('/')).ok, true);
    const wordsAt = async (url) => wordsIn(await (await server.get(url)).text());
    t.deepEqual(await wordsAt('/'), [
      'ONLY_FREE_button',
      'ONLY_FREE_extra_3',
      'ONLY_FREE_notes',
      'ONLY_FREE_string',
    ]);
    for (const url of ['/cached', '/old', '/edge']) t.deepEqual(await wordsAt(url), ['ONLY_FREE_plan'], url);
  });
}

const small = (settings, variant, files) => ({
  'package.json': '{}',
  'next.config.js': `module.exports = require('variant-loaders/next').withVariant(${JSON.stringify({ ...SETTINGS, ...settings })});`,
  'variants.config.js': variants({ variants: { free: { variables: { PRO: false }, ...variant } } }),
  'src/app/layout.js': LAYOUT,
  'src/app/page.js': PAGE,
  ...files,
});

const READS_RAW = {
  'src/app/page.js': `import fs from 'node:fs';
    export default () => <p>{fs.readFileSync(process.cwd() + '/content/prices.md', 'utf8')}</p>;`,
  'content/prices.md': 'Prices\n<!-- #if PRO -->\nZanzibar_discount_7731 applies\n<!-- #endif -->\n',
};

test.serial('dropped text that a page reads from the disk fails the export, and deletes it', async (t) => {
  const root = projectWith(t, PACKAGES, small({ output: 'export', distDir: 'site' }, {}, READS_RAW));
  const { ok, log } = await build(root, '--turbopack', 'free');
  t.false(ok, log);
  t.regex(log, /content\/prices\.md:\d/);
  t.deepEqual([...deployed(root), ...filesIn(root, 'site')], []);
  t.false(fs.existsSync(path.join(root, '.next/BUILD_ID')));
});

test.serial('dropped text fails the build also if the page takes the directives out of it', async (t) => {
  const files = {
    'src/app/page.js': READS_RAW['src/app/page.js'].replace("'utf8')", "'utf8').replace(/<!--.*?-->/g, '')"),
    'content/prices.md': 'Prices\n<!-- #if PRO -->\nThe Zanzibar discount applies\n<!-- #endif -->\n',
  };
  const { ok, log } = await build(
    projectWith(t, PACKAGES, small({ output: 'export' }, {}, files)),
    '--turbopack',
    'free',
  );
  t.false(ok, log);
  t.regex(log, /content\/prices\.md:2[^]*Zanzibar/);
});

const font = (name) => fs.readFileSync(require.resolve(`next/dist/next-devtools/server/font/${name}.woff2`));
const POSTCSS_IMPORT = {
  'postcss.config.js': `module.exports = { plugins: { ${JSON.stringify(require.resolve('postcss-import'))}: {} } };`,
};
const RAW_LOADER = {
  'node_modules/text-loader/index.js': 'module.exports = (text) => `export default ${JSON.stringify(text)}`;',
};
const withOwnLoader = (request) =>
  `import text from '${request}' with { turbopackLoader: 'text-loader', turbopackAs: '*.js' };`;

for (const flag of ['--turbopack', '--webpack']) {
  test.serial(
    `${flag}: overlays reach a package on the pages router's server, a font, and PostCSS`,
    async (t) => {
      const overlays = [...OVERLAYS, { from: 'node_modules/ui', to: 'brand-ui' }];
      const files = small(
        {},
        { overlays },
        {
          ...POSTCSS_IMPORT,
          ...RAW_LOADER,
          'src/pages/old.js': "import word from 'kit';\nexport default () => <p>{word}</p>;",
          'node_modules/kit/package.json': '{ "name": "kit", "version": "1.0.0" }',
          'node_modules/kit/index.js': "module.exports = require('ui');",
          'node_modules/ui/package.json': '{ "name": "ui", "version": "1.0.0" }',
          'node_modules/ui/index.js': "module.exports = 'ONLY_PRO_package';",
          'brand-ui/index.js': "module.exports = 'ONLY_FREE_package';",
          'src/app/page.js': `import local from 'next/font/local';
        import '../main.css';
        ${flag === '--turbopack' ? withOwnLoader('../note.txt') : "const text = 'ONLY_FREE_note';"}
        const font = local({ src: '../brand.woff2' });
        export default () => <p className={font.className}>{text}</p>;`,
          'src/brand.woff2': font('geist-latin'),
          'brand/brand.woff2': font('geist-mono-latin'),
          'src/main.css': "@import './theme.css';",
          'src/theme.css': '.ONLY_PRO_theme { top: 0 }',
          'brand/theme.css': '.ONLY_FREE_theme { top: 0 }',
          'src/note.txt': 'ONLY_PRO_note',
          'brand/note.txt': 'ONLY_FREE_note',
        },
      );
      const root = projectWith(t, PACKAGES, files);
      const { ok, log } = await build(root, flag, 'free');
      t.true(ok, log);
      t.notRegex(log, /VariantWarning/);
      const read = (pattern) =>
        deployed(root)
          .filter((file) => pattern.test(file))
          .map((file) => fs.readFileSync(file));
      t.deepEqual(wordsIn(read(/./).join()), ['ONLY_FREE_note', 'ONLY_FREE_package', 'ONLY_FREE_theme']);
      t.deepEqual(wordsIn(read(/old\.html$/).join()), ['ONLY_FREE_package']);
      t.deepEqual(
        read(/\.woff2$/).map((bytes) => bytes.equals(files['brand/brand.woff2'])),
        [true],
      );
    },
  );
}

for (const [title, variant, files, message] of [
  [
    'a forbidden file that the browser imports with a loader of its own',
    { forbid: { files: ['src/paid.txt'] } },
    {
      ...RAW_LOADER,
      'src/app/page.js': `'use client';
        import dynamic from 'next/dynamic';
        export default dynamic(() => import('../Paid'), { ssr: false });`,
      'src/Paid.js': `${withOwnLoader('./paid.txt')}\nexport default () => text;`,
      'src/paid.txt': 'paid',
    },
    /src\/paid\.txt +Variant "free" forbids it[^]*variant-loaders run/,
  ],
  [
    'a stylesheet with a block that PostCSS takes from the disk',
    {},
    {
      ...POSTCSS_IMPORT,
      'src/app/page.js': `import '../main.css';\n${PAGE}`,
      'src/main.css': "@import './parts.css';",
      'src/parts.css': "@import './paid.css';",
      'src/paid.css': '/* #if PRO */\nb { top: 0 }\n/* #endif */\n',
    },
    /src\/paid\.css +This partial was read without the variant, by PostCSS[^]*variant-loaders run/,
  ],
]) {
  test.serial(`on Turbopack, ${title} is an error`, async (t) => {
    const root = projectWith(t, PACKAGES, small({}, variant, files));
    const { ok, log } = await build(root, '--turbopack', 'free');
    t.false(ok, log);
    t.regex(log, message);
    t.deepEqual(deployed(root), []);
  });
}

test.serial('a file that would be copied into a standalone build as written is an error', async (t) => {
  const page = `export const dynamic = 'force-dynamic';\n${READS_RAW['src/app/page.js']}`;
  const files = { ...READS_RAW, 'src/app/page.js': page };
  const root = projectWith(t, PACKAGES, small({ output: 'standalone' }, {}, files));
  const { ok, log } = await build(root, '--turbopack', 'free');
  t.false(ok, log);
  t.regex(log, /content\/prices\.md +Variant "free" changes its content, but Next\.js deploys it/);
  t.deepEqual(deployed(root), []);
});

test.serial('on Turbopack, require.context over a folder that an overlay adds to is an error', async (t) => {
  const files = {
    'src/app/page.js': `require.context('../texts', false, /js$/);\n${PAGE}`,
    'src/texts/en.js': '',
    'brand/texts/de.js': '',
  };
  const root = projectWith(t, PACKAGES, small({}, { overlays: OVERLAYS }, files));
  const { ok, log } = await build(root, '--turbopack', 'free');
  t.false(ok, log);
  t.regex(log, /change which files src\/texts has, which Turbopack cannot honour in require\.context/);
});

test.serial('just the routes that Turbopack rejects as written get a warning with the remedy', async (t) => {
  const twice = (code) => either(code, code) + PAGE;
  const rejected = {
    'src/app/constant/page.js': twice('const a = 1;'),
    'src/app/function/page.tsx': twice('function f() {}'),
    'src/app/import/page.tsx': twice("import { use } from 'react';"),
    'src/app/not-found.js': twice('const a = 1;'),
    'src/pages/braces.js': `${either('if (1) {', 'if (2) {')}}\n${PAGE}`,
  };
  const accepted = {
    'src/app/constant/loading.js': twice('const a = 1;'),
    'src/app/constant/not-found.js': twice('const a = 1;'),
    'src/app/types/page.tsx': twice("import type { FC } from 'react'; type A = 1; enum B {} var c;"),
    'src/app/moved/page.js': "export { default } from './Moved';",
    'src/app/moved/Moved.js': twice('const a = 1;'),
  };
  const files = small({ typescript: { ignoreBuildErrors: true } }, {}, { ...rejected, ...accepted });
  const root = projectWith(t, [...PACKAGES, 'typescript', '@types/react', '@types/node'], files);
  const { ok, log } = await build(root, '--turbopack', 'free');
  const named = (pattern) => [...new Set([...log.matchAll(pattern)].map(([, file]) => file))].sort();
  t.false(ok, log);
  t.deepEqual(named(/^\.\/.*\/(src\/\S+?):\d+:\d+$/gm), Object.keys(rejected), log);
  t.deepEqual(
    named(/VariantWarning: (\S+?):\d+:\d+ +Turbopack parses .* Move them/g),
    Object.keys(rejected),
    log,
  );
});

/** Loads the config as `next build` does. */
const load = (t, variant, files, settings) =>
  node(projectWith(t, [], small(settings, variant, files)), ['next.config.js'], {
    TURBOPACK: '1',
    VARIANT: 'free',
  });

for (const [title, files, message] of [
  [
    'a route that only an overlay has',
    { 'brand/app/shop/page.js': PAGE },
    /brand\/app\/shop\/page\.js +Only an overlay/,
  ],
  ['a proxy that only an overlay has', { 'brand/proxy.ts': '' }, /brand\/proxy\.ts +Only an overlay/],
  [
    'a page of a router that only an overlay has',
    { 'brand/pages/a.js': PAGE },
    /brand\/pages\/a\.js +Only an overlay/,
  ],
  [
    "a route's setting in a block",
    { 'src/app/page.js': `/// #if PRO\nexport const runtime = 'edge';\n/// #endif\n${PAGE}` },
    /src\/app\/page\.js +Variant "free" changes the export `runtime`/,
  ],
  [
    'a setting in a route whose branches do not parse together',
    { 'src/proxy.js': `${either('if (a) {', 'if (b) {')}}\nexport const config = { matcher: '/a' };` },
    /src\/proxy\.js +Next\.js would miss the export `config`/,
  ],
  [
    'a Next.js that is too old',
    { 'node_modules/next/package.json': '{ "version": "15.5.4" }' },
    /needs Next\.js 16 with Turbopack, .* and this is 15\.5\.4/,
  ],
  [
    'a covered metadata file',
    { 'src/app/icon.png': png('a'), 'brand/app/icon.png': png('b') },
    /src\/app\/icon\.png +Variant "free" takes it from brand\/app\/icon\.png/,
  ],
  [
    'a block in the public folder of a server',
    { 'public/sw.js': GATED },
    /public\/sw\.js +Variant "free" changes/,
  ],
]) {
  test.serial(`${title} is an error`, async (t) => {
    const { ok, log } = await load(t, { overlays: OVERLAYS }, { 'brand/other.js': '', ...files });
    t.false(ok, log);
    t.regex(log, message);
  });
}

test.serial(
  "a block in an export's public folder is an error if a deployment adapter would get it",
  async (t) => {
    const { ok, log } = await load(
      t,
      {},
      { 'public/a.js': GATED },
      { output: 'export', adapterPath: './adapter.js' },
    );
    t.false(ok, log);
    t.regex(
      log,
      /public\/a\.js +Variant "free" changes its content.*deployment adapter.*variant-loaders run/,
    );
  },
);

for (const [file, message] of [
  ['src/pages/a.web.js', /src\/pages\/a\.web\.js .*a route of its own/],
  ['src/app/shop/page.web.js', /shop\/page\.web\.js +Only a suffix/],
]) {
  test.serial(`${file}, a route with a suffix, is an error`, async (t) => {
    const { ok, log } = await load(t, { suffixes: ['.web'] }, { [file]: PAGE });
    t.false(ok, log);
    t.regex(log, message);
  });
}

test.serial('what Next.js can honour is no error', async (t) => {
  const { ok, log } = await load(
    t,
    { overlays: OVERLAYS },
    {
      'src/app/page.js': `export const dynamic = 'force-static';\n${PAGE}`,
      'brand/app/page.js': `${PAGE}export const dynamic =\n  "force-static"`,
      'brand/app/Banner.js': PAGE,
      'brand/app/_parts/page.js': PAGE,
      'public/sw.js': 'self.plan = 1;',
    },
  );
  t.true(ok, log);
  t.is(log, '');
});
