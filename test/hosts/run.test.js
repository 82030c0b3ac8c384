// Tools that no plugin of ours reaches, started by `run`. Each first shows that the full variant has the paid text.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { browserTest } = require('../helpers/browser');
const { command, editions } = require('../helpers/command');
const { GATED, readFiles, writeFiles } = require('../helpers/project');
const { run, startRun } = require('../helpers/run');
const { eventually, freePort, installed } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const json = JSON.stringify;
// ava sets NODE_ENV to `test`, which tools would take for their mode.
const QUIET = {
  env: { NODE_ENV: undefined, NO_COLOR: '1', NEXT_TELEMETRY_DISABLED: '1', NG_CLI_ANALYTICS: 'false' },
};
const paid = (code, open = '// ', close = '') => `${open}#if PRO${close}\n${code}\n${open}#endif${close}\n`;
const forbidPro = { free: { forbid: { files: ['src/pro'] } } };

const app = (t, packages, config, files) =>
  projectWith(t, packages, {
    'package.json': json({ type: 'module' }),
    'variants.config.json': json(editions(config)),
    ...files,
  });
const tool = (root, file, ...args) => ['node', installed(root, file), ...args];
const vite = (root, ...args) => tool(root, 'vite/bin/vite.js', ...args);

/** Builds both variants, and gives the names and text of what each collected. */
async function buildBoth(t, root, words, folder = 'dist') {
  const { status, stdout, stderr } = await run(t, root, `pro free --collect ${folder}`, words, QUIET);
  t.is(status, 0, stdout + stderr);
  const [pro, free] = ['pro', 'free'].map((name) => json(readFiles(path.join(root, folder, name))));
  t.regex(pro, /SECRET/);
  t.false(free.includes('SECRET'));
  return { pro, free, log: stdout + stderr };
}

const answerOf = async (port, name = '') => (await fetch(`http://127.0.0.1:${port}/${name}`)).text();

test.serial('a Node server gets the variant, and node --watch restarts on each save', async (t) => {
  const port = await freePort();
  const root = app(
    t,
    [],
    {},
    {
      'package.json': '{}',
      'plan.js': GATED,
      'server.js': `require('http').createServer((_, response) => response.end(require('./plan'))).listen(${port}, '127.0.0.1');`,
    },
  );
  const pro = startRun(t, root, 'pro', ['node', 'server.js']);
  t.is(await eventually(() => answerOf(port), 'SECRET'), 'SECRET');
  await pro.stop();

  const free = startRun(t, root, 'free', ['node', '--watch', 'server.js']);
  for (const word of ['free', 'second', 'third', 'fourth']) {
    writeFiles(root, { 'plan.js': GATED.replace('free', word) });
    t.is(await eventually(() => answerOf(port), word), word, free.log());
  }
  await free.stop();
  await t.throwsAsync(answerOf(port));
});

test.serial("the Angular CLI's application builder", async (t) => {
  const options = {
    browser: 'src/main.ts',
    index: 'src/index.html',
    tsConfig: 'tsconfig.json',
    outputPath: 'dist',
    sourceMap: true,
    optimization: false,
  };
  const packages = ['cli', 'build', 'core', 'common', 'compiler', 'compiler-cli', 'platform-browser'].map(
    (name) => `@angular/${name}`,
  );
  const root = app(t, [...packages, 'rxjs', 'tslib', 'typescript'], forbidPro, {
    'angular.json': json({
      version: 1,
      projects: {
        app: {
          projectType: 'application',
          root: '',
          architect: { build: { builder: '@angular/build:application', options } },
        },
      },
    }),
    'tsconfig.json': json({
      compilerOptions: { target: 'es2022', module: 'preserve', skipLibCheck: true, strict: true, types: [] },
      files: ['src/main.ts'],
    }),
    'src/index.html': '<app-root></app-root>',
    'src/main.ts': `import { Component } from '@angular/core';
      import { bootstrapApplication } from '@angular/platform-browser';
      ${paid("import './pro/sync';")}
      @Component({ selector: 'app-root', templateUrl: './app.html', styleUrl: './app.scss' })
      class App {}
      void bootstrapApplication(App);`,
    'src/app.html': `<h1>Everyone</h1>\n${paid('<p>SECRET_template</p>', '<!-- ', ' -->')}`,
    'src/app.scss': "@use './parts';",
    'src/_parts.scss': paid('.SECRET_style { top: 0 }'),
    'src/pro/sync.ts': "console.log('SECRET_script');\nexport {};",
  });
  const { pro, free } = await buildBoth(t, root, tool(root, '@angular/cli/bin/ng.js', 'build'));
  for (const word of ['template', 'style', 'script']) t.true(pro.includes(`SECRET_${word}`), word);
  t.true(free.includes('Everyone'));
});

const page = (text) =>
  `export default function Page() {\n  let text = '${text}';\n${paid("text = 'SECRET_page';")}  return <p>{text}</p>;\n}\n`;

function nextApp(t, settings) {
  const free = {
    forbid: { files: ['app/(paid)'] },
    overlays: [
      { from: 'app', to: 'open/app' },
      { from: 'public', to: 'open/public' },
    ],
  };
  return app(
    t,
    ['next', 'react', 'react-dom'],
    { free },
    {
      // The tests' packages are links to a folder outside the project.
      'next.config.js': `export default ${json({ ...settings, turbopack: { root: '/' } })};`,
      'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;\n',
      'app/page.js': `'use client';\n${page('one')}`,
      'app/(paid)/billing/page.js': page('SECRET_route'),
      'public/logo.svg': '<svg id="SECRET_logo"/>',
      'open/app/upgrade/page.js': page('Upgrade now'),
      'open/public/logo.svg': '<svg id="open-logo"/>',
    },
  );
}

test.serial("Next.js, with a forbidden route, an overlay's own route and an overlaid public", async (t) => {
  const root = nextApp(t, { output: 'export' });
  const { pro, free } = await buildBoth(t, root, tool(root, 'next/dist/bin/next', 'build'), 'out');
  t.deepEqual(
    ['"billing.html"', '"upgrade.html"', 'open-logo'].map((text) => [
      pro.includes(text),
      free.includes(text),
    ]),
    [
      [true, false],
      [false, true],
      [false, true],
    ],
  );
});

/** Saves the source twice while a tab is open, and expects each text there without a reload. */
async function assertHotUpdates(t, browser, port, server, save) {
  t.true(await eventually(async () => (await answerOf(port)).length > 0, true), server.log());
  const tab = await browser.newPage();
  const heard = [];
  tab.on('console', (message) => heard.push(message.text()));
  await tab.goto(`http://127.0.0.1:${port}`);
  const isConnected = () => heard.some((text) => /\[(?:vite|HMR)\] connected/.test(text));
  t.true(await eventually(isConnected, true), heard.join('\n'));
  await tab.evaluate('window.stayed = true');
  for (const word of ['one', 'two', 'three']) {
    if (word !== 'one') save(word);
    t.is(await eventually(() => tab.textContent('p'), word), word, server.log());
  }
  t.true(await tab.evaluate('window.stayed'));
  await server.stop();
  await t.throwsAsync(answerOf(port));
}

browserTest("Next.js's dev server hot-updates on a save in the source", async (t, browser) => {
  const [root, port] = [nextApp(t, {}), await freePort()];
  const server = startRun(
    t,
    root,
    'free',
    tool(root, 'next/dist/bin/next', 'dev', '-H', '127.0.0.1', '-p', `${port}`),
    QUIET,
  );
  await assertHotUpdates(t, browser, port, server, (word) =>
    writeFiles(root, { 'app/page.js': `'use client';\n${page(word)}` }),
  );
});

browserTest("Vite's dev server hot-updates on a save in the source", async (t, browser) => {
  const main = (word) =>
    `let text = '${word}';\n${paid("text = 'SECRET';")}document.querySelector('p').textContent = text;\nimport.meta.hot.accept();`;
  const root = app(
    t,
    ['vite'],
    {},
    { 'index.html': '<p></p><script type="module" src="/main.js"></script>', 'main.js': main('one') },
  );
  const port = await freePort();
  const server = startRun(t, root, 'free', vite(root, '--host', '127.0.0.1', '--port', `${port}`), QUIET);
  await assertHotUpdates(t, browser, port, server, (word) => writeFiles(root, { 'main.js': main(word) }));
});

test.serial('Tailwind 4 in a git repository scans the variant alone', async (t) => {
  const root = app(t, ['vite', 'tailwindcss', '@tailwindcss/vite'], forbidPro, {
    '.gitignore': 'dist\n',
    'vite.config.js': "import tailwind from '@tailwindcss/vite';\nexport default { plugins: [tailwind()] };",
    'index.html': '<link rel="stylesheet" href="/src/app.css" />',
    'src/app.css': '@import "tailwindcss";',
    'src/home.html': `<p class="underline"></p>\n${paid('<p class="bg-[url(https://a.test/SECRET_block)]"></p>', '<!-- ', ' -->')}`,
    'src/pro/panel.html': '<p class="bg-[url(https://a.test/SECRET_file)]"></p>',
  });
  execFileSync('git', ['init', '--quiet'], { cwd: root });
  const { pro, free } = await buildBoth(t, root, vite(root, 'build'));
  t.true(pro.includes('SECRET_block') && pro.includes('SECRET_file'));
  t.true(free.includes('.underline'));
});

test.serial("vite-plugin-dts writes the variant's declarations", async (t) => {
  const root = app(t, ['vite', 'vite-plugin-dts', 'typescript'], forbidPro, {
    'vite.config.js': `import dts from 'vite-plugin-dts';
      export default { plugins: [dts()], build: { lib: { entry: 'src/index.ts', formats: ['es'], fileName: 'index' } } };`,
    'tsconfig.json': json({
      compilerOptions: { module: 'preserve', target: 'es2022', skipLibCheck: true, types: [] },
      include: ['src'],
    }),
    'src/index.ts': `export interface Options {\n  name: string;\n${paid('  SECRET_option: boolean;')}}\nexport const version = 1;\n`,
    'src/pro/sync.ts': 'export type SECRET_type = string;',
  });
  const { pro, free } = await buildBoth(t, root, vite(root, 'build'));
  t.true(pro.includes('SECRET_option') && pro.includes('SECRET_type'));
  t.regex(free, /index\.d\.ts.*name: string/);
});

test.serial("vue-tsc on create-vue's tsconfig checks the variant, at the source's lines", async (t) => {
  const root = app(
    t,
    ['vue', 'vue-tsc', 'typescript', '@vue/tsconfig'],
    { free: { overlays: [{ from: 'src', to: 'open' }] } },
    {
      'tsconfig.json': json({ files: [], references: [{ path: './tsconfig.app.json' }] }),
      'tsconfig.app.json': json({
        extends: '@vue/tsconfig/tsconfig.dom.json',
        include: ['src/**/*', 'src/**/*.vue'],
        compilerOptions: {
          tsBuildInfoFile: './node_modules/.tmp/tsconfig.app.tsbuildinfo',
          paths: { '@/*': ['./src/*'] },
        },
      }),
      'src/App.vue': `<script setup lang="ts">\nimport { seats } from '@/plan';\n${paid("const SECRET: number = 'text';")}</script>\n<template>{{ seats.toFixed() }}</template>`,
      'src/plan.ts': 'export const seats = 1;',
      'open/plan.ts': "import { seats as base } from '@/plan';\nexport const seats = base + 1;",
    },
  );
  const check = (variant) => run(t, root, variant, tool(root, 'vue-tsc/bin/vue-tsc.js', '--build'), QUIET);
  t.regex((await check('pro')).stdout, /^src\/App\.vue\(4,7\): error TS2322/);
  t.like(await check('free'), { status: 0, stdout: '' });
  writeFiles(root, { 'open/plan.ts': "export const seats = 'one';" });
  t.regex((await check('free')).stdout, /^src\/App\.vue\(7,\d+\): error .*toFixed/);
});

for (const manager of ['npm', 'pnpm']) {
  test.serial(`a workspace of ${manager}, built by its own scripts`, async (t) => {
    const globs = ['apps/*', 'packages/*'];
    const version = manager === 'npm' ? '*' : 'workspace:*';
    const top = projectWith(t, ['vite', 'pnpm'], {
      'package.json': json({ private: true, ...(manager === 'npm' && { workspaces: globs }) }),
      ...(manager === 'pnpm' && {
        'pnpm-workspace.yaml': `packages:\n${globs.map((glob) => `  - '${glob}'\n`).join('')}`,
      }),
      'apps/web/variants.config.json': json(
        editions({ free: { overlays: [{ from: '../../packages/ui', to: 'open-ui' }] } }),
      ),
      'apps/web/index.html':
        '<script type="module">import { plan, name } from "@acme/ui"; console.log(plan, name);</script>',
      'apps/web/open-ui/name.js':
        "import { name as base } from '@acme/ui/name';\nexport const name = `open ${base}`;",
      'packages/ui/package.json': json({
        name: '@acme/ui',
        version: '1.0.0',
        type: 'module',
        bin: { 'ui-plan': 'bin.js' },
        exports: { '.': './index.js', './name': './name.js' },
      }),
      'packages/ui/index.js': `export * from './name.js';\nexport let plan = 'basic';\n${paid("plan = 'SECRET';")}`,
      'packages/ui/name.js': "export const name = 'kit';",
      'packages/ui/bin.js':
        "#!/usr/bin/env node\nimport { plan, name } from './index.js';\nconsole.log('The plan is', plan, 'of', name);",
    });
    const build = `ui-plan && ${vite(top, 'build').join(' ')}`;
    writeFiles(top, {
      'apps/web/package.json': json({
        name: 'web',
        scripts: { build },
        dependencies: { '@acme/ui': version },
      }),
    });
    const [program, ...args] =
      manager === 'npm'
        ? ['npm', '--no-audit']
        : tool(
            top,
            'pnpm/bin/pnpm.cjs',
            `--config.store-dir=${top}/../store`,
            '--config.update-notifier=false',
          );
    execFileSync(program, [...args, 'install', '--offline'], { cwd: top });
    const source = readFiles(path.join(top, 'packages'));

    const { log } = await buildBoth(t, path.join(top, 'apps/web'), [program, ...args, 'run', 'build']);
    t.deepEqual(log.match(/The plan is .*/g), ['The plan is SECRET of kit', 'The plan is basic of open kit']);
    t.deepEqual(readFiles(path.join(top, 'packages')), source);
  });
}

test.serial(
  'a Vite config that has our plugin applies only what is left, under run and in an export',
  async (t) => {
    const root = projectWith(t, ['vite'], {
      'package.json': json({ type: 'module' }),
      'variants.config.ts': `import { defineVariants } from 'variant-loaders';
      export default defineVariants({
        base: { strings: { NAME: 'NAME Notes' }, swaps: [{ request: /^tracker$/, to: false }] },
        variants: {
          free: { variables: { PRO: false }, define: { SEATS: 'three seats' }, overlays: [{ from: 'src', to: 'open' }] },
          pro: { variables: { PRO: true }, define: { SEATS: 'SECRET_seats' } },
        },
      });`,
      'vite.config.js':
        "import { variant } from 'variant-loaders/vite';\nexport default { plugins: [variant()] };",
      'index.html': '<script type="module" src="/src/main.js"></script>',
      'src/main.js': `import 'tracker';\nimport logo from './logo.js';\nconsole.log('NAME', SEATS, logo);\n${paid("console.log('SECRET_block');")}`,
      'src/logo.js': "export default 'SECRET_logo';",
      'open/logo.js': "export default 'open logo';",
    });
    const { free, log } = await buildBoth(t, root, vite(root, 'build'));
    t.regex(free, /`NAME Notes`,`three seats`,`open logo`/);
    t.notRegex(log, /Not applied|matche[sd] no/);

    await command(root, 'export --variant free --out ../out');
    const out = path.join(root, '../out');
    t.notRegex(fs.readFileSync(path.join(out, 'variants.config.ts'), 'utf8'), /\bpro\b|SECRET/);
    const [program, ...args] = vite(root, 'build');
    execFileSync(program, args, { cwd: out, env: { ...process.env, ...QUIET.env } });
    t.is(json(readFiles(path.join(out, 'dist'))), free);
  },
);
