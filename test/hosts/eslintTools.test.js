// The command, with the plugins that the templates of create-vite and create-vue set up.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default.serial;
const { command, editions } = require('../helpers/command');
const { writeFiles } = require('../helpers/project');
const { node } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const lines = (...all) => `${all.join('\n')}\n`;
const configWith = (imports, list) =>
  lines(
    "import { defineConfig } from 'eslint/config';",
    "import { variant } from 'variant-loaders/eslint';",
    ...Object.entries(imports).map(([names, from]) => `import ${names} from '${from}';`),
    `export default [...${list}, ...(process.env.PLAIN ? [] : variant())];`,
  );

for (const [version, installed] of Object.entries({ 9: 'eslint9', 10: 'eslint' })) {
  const on = (title, run) => test(`ESLint ${version}: ${title}`, run);

  function setUp(t, imports, list, files) {
    const root = projectWith(t, Object.values(imports), {
      'package.json': '{ "type": "module" }',
      'variants.config.json': JSON.stringify(editions({ base: { text: { APP_NAME: 'Notes' } } })),
      'eslint.config.js': configWith(imports, list),
      ...files,
    });
    const eslint = path.join(root, '../node_modules/eslint');
    fs.symlinkSync(path.join(__dirname, 'node_modules', installed), eslint, 'junction');
    const bin = path.join(eslint, 'bin/eslint.js');
    const lint = async (args = [], env = {}, cwd = root) => {
      const { log } = await node(cwd, [bin, '--format', 'json', ...args], env);
      t.regex(log, /^\[/);
      return JSON.parse(log).flatMap(({ filePath, messages }) =>
        messages.map(({ line, ruleId, message }) =>
          [`${path.relative(root, filePath)}:${line}`, ruleId, ...(/\[\w+\]$/.exec(message) ?? [])]
            .join(' ')
            .trim(),
        ),
      );
    };
    return { root, bin, lint };
  }

  on(
    "create-vite's React config accepts the README's first example, and finds faults in branches",
    async (t) => {
      const readme = fs.readFileSync(path.join(__dirname, '../../README.md'), 'utf8');
      const { lint } = setUp(
        t,
        {
          js: '@eslint/js',
          globals: 'globals',
          hooks: 'eslint-plugin-react-hooks',
          refresh: 'eslint-plugin-react-refresh',
        },
        `defineConfig({
        files: ['**/*.{js,jsx}'],
        ignores: ['eslint.config.js'],
        extends: [js.configs.recommended, hooks.configs.flat.recommended, refresh.configs.vite],
        languageOptions: { globals: globals.browser, parserOptions: { ecmaFeatures: { jsx: true } } },
      })`,
        {
          'src/index.js': /^\/\/ src\/index\.js\n([^]*?)^```/m.exec(readme)[1],
          'src/App.jsx': lines(
            "import { useState } from 'react';",
            '/// #if PRO',
            "const title = 'Pro';",
            '/// #else',
            'const title = APP_NAME;',
            '/// #endif',
            'export default function App({ open }) {',
            '  /// #if PRO',
            '  if (open) useState(0);',
            '  /// #endif',
            '  return <p>{title}{/* #if PRO */} Pro{/* #endif */}</p>;',
            '}',
          ),
        },
      );
      t.deepEqual(await lint([], { PLAIN: '1' }), ['src/App.jsx:5', 'src/index.js:1 no-useless-assignment']);
      t.deepEqual(await lint(), ['src/App.jsx:9 react-hooks/rules-of-hooks [pro]']);
    },
  );

  on("create-vue's config works, with the comments that eslint-plugin-vue's processor applies", async (t) => {
    const component = (word) =>
      lines(
        '<script setup lang="ts">',
        '/// #if PRO',
        `${word} plans: string[] = ['pro'];`,
        '/// #else',
        "const plans = ['free'];",
        '/// #endif',
        '</script>',
        '<template>',
        '  <!-- #if PRO -->',
        '  <!-- eslint-disable-next-line vue/require-v-for-key -->',
        '  <b v-for="plan in plans">{{ plan }}</b>',
        '  <!-- #else -->',
        '  <i v-for="plan in plans">{{ plan }}</i>',
        '  <!-- #endif -->',
        '</template>',
      );
    const { root, lint } = setUp(
      t,
      {
        vue: 'eslint-plugin-vue',
        '{ defineConfigWithVueTs, vueTsConfigs }': '@vue/eslint-config-typescript',
      },
      `defineConfigWithVueTs({ files: ['**/*.{vue,ts}'] }, vue.configs['flat/essential'], vueTsConfigs.recommended,
        { rules: { 'prefer-const': 'error' } })`,
      { 'src/PlanList.vue': component('let') },
    );
    t.deepEqual(await lint(['src', '--fix', '--cache']), [
      'src/PlanList.vue:13 vue/require-v-for-key [free]',
    ]);
    t.is(fs.readFileSync(path.join(root, 'src/PlanList.vue'), 'utf8'), component('const'));
  });

  for (const option of ['project', 'projectService']) {
    on(`rules that need types see each text, and an imported file as written, with ${option}`, async (t) => {
      const { lint } = setUp(
        t,
        { ts: 'typescript-eslint' },
        `defineConfig({
          files: ['src/*.ts'],
          extends: [ts.configs.base],
          languageOptions: { parserOptions: { ${option}: true } },
          rules: { '@typescript-eslint/no-floating-promises': 'error', '@typescript-eslint/no-unsafe-call': 'error' },
        })`,
        {
          'tsconfig.json': '{ "compilerOptions": { "strict": true, "lib": ["es2015"], "types": [] } }',
          'src/a.ts': lines(
            '/// #if PRO',
            'const save = async () => {};',
            '/// #else',
            'const save = () => {};',
            'export const upsell = async () => {};',
            'save();',
            '/// #endif',
            '/// #if PRO',
            'save();',
            '/// #endif',
          ),
          'src/b.ts': lines("import * as a from './a';", '/// #if !PRO', 'a.upsell();', '/// #endif'),
        },
      );
      // In CI, typescript-eslint would take every file from the disk.
      t.deepEqual(await lint(['src'], { CI: 'true' }), [
        'src/a.ts:9 @typescript-eslint/no-floating-promises [pro]',
        'src/b.ts:3 @typescript-eslint/no-floating-promises [free]',
      ]);
    });
  }

  on('--cache follows the variants, and the tree of run is linted only from within', async (t) => {
    const { root, bin, lint } = setUp(t, {}, "[{ rules: { 'no-debugger': 'warn' } }]", {
      'src/a.js': lines('/// #if PRO', 'debugger;', '/// #endif'),
    });
    t.regex((await command(root, `run pro -- node ${bin}`)).stdout, /src\/a\.js\n +2:1 +warning/);
    t.deepEqual(await lint(['--cache']), ['src/a.js:2 no-debugger [pro]']);
    t.deepEqual(await lint(['--cache'], { VARIANT: 'free' }), []);
    t.deepEqual(await lint(['--cache'], {}, path.join(root, 'src')), ['src/a.js:2 no-debugger [pro]']);
    await lint(['--cache']);
    writeFiles(root, {
      'variants.config.json': JSON.stringify(editions({ free: { variables: { PRO: true } } })),
    });
    t.deepEqual(await lint(['--cache']), ['src/a.js:2 no-debugger']);
  });
}
