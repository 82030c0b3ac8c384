// esbuild and Vite copy a small constant to where it is used, and say that its module is not in the output.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { installed, node } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const FILES = {
  'package.json': '{ "type": "module" }',
  'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
  'variants.config.json': JSON.stringify({ variants: { free: { forbid: { files: ['src/pro/**'] } } } }),
  'esbuild.js': `import { build } from 'esbuild';
    import { variant } from 'variant-loaders/esbuild';
    await build({ entryPoints: ['src/main.ts'], bundle: true, minify: true, outdir: 'dist', plugins: [variant()] });`,
  'vite.config.js': `import { variant } from 'variant-loaders/vite';
    export default {
      plugins: [variant()],
      resolve: { tsconfigPaths: true },
      build: { rolldownOptions: { input: 'src/main.ts', output: { entryFileNames: 'main.js' } } },
    };`,
  'src/pro/limits.ts': `export const SEATS = 742; export enum Tier { Gold = 742 } export const SHARED = 742;
    const inner = 742; export { inner as OUTER }; export default 742;`,
  'src/free.ts': 'export const SHARED = 3; export default 3;',
  'src/named.ts': "export { SEATS as USERS, Tier } from './pro/limits'; export const one = () => 1;",
  'src/star.ts': "export * from './pro/limits'; export * from './star'; export const SHARED = 3;",
  'src/space.ts': "export * as limits from './pro/limits';",
  'src/relay.ts': "import { USERS } from './named'; export { USERS as PEOPLE };",
};

const COMMANDS = {
  esbuild: () => ['esbuild.js'],
  vite: (root) => [installed(root, 'vite/bin/vite.js'), 'build'],
};

const USES = {
  'by its name': ["import { SEATS } from './pro/limits'; console.log(SEATS);", 'constant SEATS'],
  'under another name': [
    "import { OUTER as most } from './pro/limits'; console.log(most);",
    'constant inner',
  ],
  'as the default': ["import most from './pro/limits'; console.log(most);", 'default export'],
  'through an alias': ["import most from '@/pro/limits'; console.log(most);", 'default export'],
  'through two modules': ["import { PEOPLE } from './relay'; console.log(PEOPLE);", 'constant SEATS'],
  'through export *': ["import { SEATS } from './star'; console.log(SEATS);", 'constant SEATS'],
  'through export * as': ["import { limits } from './space'; console.log(limits.SEATS);", 'constant SEATS'],
  'as an enum': ["import * as all from './named'; console.log(all.Tier.Gold);", 'constant Tier'],
  'beside one of its name': [
    "import { SEATS } from './star'; { const SEATS = Date.now(); console.log(SEATS); } console.log(SEATS);",
    'constant SEATS',
  ],
};

const NO_USES = {
  'a namesake': "import { one } from './named'; import { SHARED } from './free'; console.log(one(), SHARED);",
  'an export that hides it': "import { SHARED } from './star'; console.log(SHARED);",
  "another module's default": "import './pro/limits'; import most from '@/free'; console.log(most);",
  'a key, a type or a comment': `import { one, USERS, Tier } from './named';
    const seen: { tier?: Tier } = {}; console.log(one(), seen, { USERS: 1 }); // USERS`,
};

async function build(t, host, main) {
  const root = projectWith(t, [host], { ...FILES, 'src/main.ts': main });
  const { ok, log } = await node(root, COMMANDS[host](root), { VARIANT: 'free' });
  return { ok, log, output: ok ? fs.readFileSync(path.join(root, 'dist/main.js'), 'utf8') : '' };
}

for (const host of Object.keys(COMMANDS)) {
  test(`${host}: a constant of a forbidden file is reported, however it is reached`, async (t) => {
    for (const [way, [main, constant]] of Object.entries(USES)) {
      const { ok, log } = await build(t, host, main);
      // Where the bundler keeps the module, the build fails.
      const expected = ok
        ? `src/main.ts uses its ${constant}.`
        : 'is in the output, but variant "free" forbids';
      t.true(log.includes(expected), `${way}: ${log}`);
    }
  });

  test(`${host}: a forbidden file of which nothing is used raises no alarm`, async (t) => {
    for (const [way, main] of Object.entries(NO_USES)) {
      const { ok, log, output } = await build(t, host, main);
      t.true(ok, log);
      t.notRegex(output + log, /\b742\b(?!\s*m?s)|forbids/, way);
    }
  });
}
