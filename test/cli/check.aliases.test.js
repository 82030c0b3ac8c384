const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { command, editions, projectWith } = require('../helpers/command');

const config = editions({ free: { forbid: { files: ['src/pro/**', 'packages/paid', 'node_modules/sdk'] } } });
const json = JSON.stringify;
const paths = { compilerOptions: { paths: { '@/*': ['./src/*'] } } };
const USES_FLAG = { 'src/flag.js': '// #if PRO\n// #endif\n', 'src/pro/a.ts': 'export const a = 1;' };

for (const [route, files, forbidden = 'src/pro/a.ts'] of [
  ["tsconfig's paths", { 'tsconfig.json': json(paths), 'src/index.ts': "import '@/pro/a';" }],
  [
    "jsconfig's baseUrl",
    { 'jsconfig.json': '{ "compilerOptions": { "baseUrl": "src" }, }', 'src/index.js': "require('pro/a');" },
  ],
  [
    'the paths of a referenced tsconfig, whose base is not generated yet',
    {
      'tsconfig.json': json({ files: [], references: [{ path: './tsconfig.app.json' }] }),
      'tsconfig.app.json': json({ extends: './.generated/tsconfig.json', ...paths }),
      'src/index.ts': "import '@/pro/a';",
    },
  ],
  [
    "package.json's imports",
    { 'package.json': json({ imports: { '#pro/*': './src/pro/*.ts' } }), 'src/index.ts': "import '#pro/a';" },
  ],
  [
    'a Vue component, whose template alone uses the name',
    {
      'tsconfig.json': json(paths),
      'src/App.vue': `<script setup lang="ts">import { a } from '@/pro/a';</script><template>{{ a }}</template>`,
    },
  ],
  [
    'a workspace package',
    {
      'package.json': json({ workspaces: ['packages/*'] }),
      'packages/paid/package.json': json({ name: '@acme/paid', exports: { import: './main.js' } }),
      'packages/paid/main.js': '',
      'src/index.js': "import '@acme/paid';",
    },
    'packages/paid/main.js',
  ],
  [
    'an installed package',
    {
      'node_modules/sdk/package.json': '{}',
      'node_modules/sdk/index.js': '',
      'src/index.js': "import 'sdk';",
    },
    'node_modules/sdk/index.js',
  ],
]) {
  test(`check finds the import of a forbidden file through ${route}`, async (t) => {
    const { status, stdout } = await command(projectWith(t, config, { ...USES_FLAG, ...files }), 'check');
    t.is(status, 1);
    t.true(stdout.includes(`error: This imports ${forbidden}, which is forbidden.`), stdout);
  });
}

test("an alias in a dead branch, in a comment or in a test's mock is no import", async (t) => {
  const root = projectWith(t, editions({ free: { forbid: { files: ['src/pro/**'] } } }), {
    ...USES_FLAG,
    'tsconfig.json': json(paths),
    'src/index.ts': "// #if PRO\nimport '@/pro/a';\n// #endif\n// import '@/pro/a';\nimport 'not-installed';",
    'src/index.test.ts': "vi.mock('@/pro/a', () => ({}));",
  });
  t.like(await command(root, 'check --strict'), { status: 0 });
  fs.appendFileSync(path.join(root, 'src/index.ts'), "\nimport('@/pro/a');");
  t.like(await command(root, 'check --strict'), { status: 1 });
});
