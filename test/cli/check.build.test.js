// What would break a variant's build is an error, and what would not is none.
const assert = require('node:assert/strict');
const test = require('ava').default;
const fc = require('fast-check');
const { command, editions, projectWith } = require('../helpers/command');
const { assertFindings } = require('../helpers/findings');
const { forAll } = require('../helpers/properties');
const { buildVariant } = require('../helpers/variants');

const block = (condition, body) => `// #if ${condition}\n${body}\n// #endif\n`;
const forbidPro = { free: { forbid: { files: ['src/pro/**'] } } };
const finds = (title, ...rest) => test(title, (t) => assertFindings(t, ...rest));

finds(
  'what a dropped block leaves of JSON and of a stylesheet must parse',
  {},
  {
    'a.json': `{\n  "a": ",]",\n${block('PRO', '"b": 2')}}`,
    'b.scss': `a { // don't }\n  b: url(//c/{);\n${block('PRO', '}')}`,
    'sound.json': `{\n${block('PRO', '"b": 2,')}"a": 1 }`,
    'tsconfig.json': `{ /* why */ "a": 1,\n${block('PRO', '"b": 2')}}`,
  },
  /^a\.json:2:12 error: .*no comma after the last member.* \[free\]$/,
  /^b\.scss:1:3 error: .*This \{ is never closed.* \[free\]$/,
);

finds(
  'an import of a missing file names the variants that have the import and lack the file',
  { pro: { overlays: [{ from: 'src', to: 'acme' }] } },
  {
    'src/index.js': `import './brand';\n${block('!PRO', "import('./gone.js');")}`,
    'src/main.scss': "@use 'colours';\n@use 'bootstrap';",
    'acme/brand.js': '',
    'acme/_colours.scss': '',
  },
  /^src\/index\.js:1:9 error: This imports \.\/brand, which only pro can find.* \[free\]$/,
  /^src\/index\.js:3:9 error: This imports \.\/gone\.js, which does not exist.* \[free\]$/,
  /^src\/main\.scss:1:7 error: .* \[free\]$/,
);

finds(
  'an import that a build may do without, or find in another way, is not missing',
  { base: { swaps: [{ request: './virtual', to: false }] } },
  {
    '.gitignore': 'version.ts\nlib/',
    'index.ts': `import './version'; import './lib/a'; import './View'; import './package'; import './virtual';
      import './icons.svg#a'; import { Type } from './types'; let a: Type; log('./text');
      try { require('./local'); } catch {}
      if (process.env.NODE_ENV === 'test') require('./mocks');
      import(/* webpackIgnore: true */ './remote.js'); require.context('./package/empty');`,
    'View.svelte': '',
    'icons.svg': '',
    'package/package.json': '{}',
    'a.scss': "a { b: url(./from-the-entry.png) } @import './#{$name}';",
    'a.test.js': "import './mocked';",
  },
);

finds(
  'a file that a variant does not import cannot break its build',
  forbidPro,
  {
    'src/index.js': block('PRO', "import './panel'; import '@/parts/paid';"),
    'src/panel.js': `import './pro/sync';\n${block('!PRO', "import './gone';")}`,
    'src/parts/paid.js': block('!PRO', '// #error Paid only.'),
    'src/panel.test.js': "import './panel';",
    'src/pro/sync.js': '',
  },
  /^src\/panel\.js:1:9 warning: This imports src\/pro\/sync\.js.*No build fails.* \[free\]$/,
  /^src\/parts\/paid\.js:2:4 warning: #error Paid only\. No build fails/,
);

finds(
  'a file that may also be reached by an alias, a folder or an entry can',
  forbidPro,
  {
    'src/index.js': `${block('PRO', "import './a'; import './pages/b'; import './c';")}import '@/a'; import(\`./pages/\${x}\`);`,
    'webpack.config.js': "exports.entry = './src/c.js';",
    'src/a.js': "import './pro/sync';",
    'src/c.js': "import './pro/sync';",
    'src/pages/b.js': "import '../pro/sync';",
    'src/pro/sync.js': '',
  },
  /^src\/a\.js:1:9 error/,
  /^src\/c\.js:1:9 error/,
  /^src\/pages\/b\.js:1:9 error/,
);

const importing = (uses) => `import { Shell } from './pro/shell';\n${uses}`;
const SHELL = { 'src/pro/shell.ts': 'export class Shell {}' };

test('an import that TypeScript removes counts as import type', (t) => {
  const uses = {
    a: 'let a: Shell<typeof Shell> = b as Shell; interface I extends Shell {} class C implements Shell {}',
    b: 'export type { Shell }; a.Shell({ Shell: 1 }); declare class D extends Shell {}',
    c: block('PRO', 'new Shell();'),
    v: 'class A extends Shell {}',
    w: 'f({ Shell } as Options);',
    x: 'export { Shell };',
    y: 'enum E { a = Shell.size }',
  };
  const files = Object.entries(uses).map(([name, code]) => [`src/${name}.ts`, importing(code)]);
  return assertFindings(
    t,
    forbidPro,
    { ...Object.fromEntries(files), 'src/z.tsx': importing('<Shell.Panel />;'), ...SHELL },
    ...[...'abc'].map((name) => new RegExp(`^src/${name}.ts:1:24 warning: This imports types`)),
    ...[...'vwxyz'].map((name) => new RegExp(`^src/${name}.tsx?:1:24 error`)),
  );
});

finds(
  'unless the tsconfig keeps it',
  forbidPro,
  {
    'base.json': '{ "compilerOptions": { "verbatimModuleSyntax": true, }, /* shared */ }',
    'src/tsconfig.json': '{ "extends": "../base" }',
    'src/a.ts': importing('let a: Shell;'),
    'app/tsconfig.json': '{ "compilerOptions": { "emitDecoratorMetadata": true } }',
    'app/b.ts':
      "import { Shell } from '../src/pro/shell';\n@Service() class B { constructor(shell: Shell) {} }",
    ...SHELL,
  },
  /^app\/b\.ts:1:24 error/,
  /^src\/a\.ts:1:24 error/,
);

const PAGE = '<!-- #if PRO --><b>paid</b><!-- #endif -->';

finds(
  'a block outside include is reported where a build takes its file',
  { include: 'src', exclude: 'vendor' },
  {
    'src/index.js': `import '../lib/a'; import '../lib/other'; import '../vendor/a';\n${block('PRO', "import '../lib/paid';")}`,
    'webpack.config.js': "plugins = [new Html({ template: path.join(__dirname, 'pages', 'app.html') })];",
    'lib/a.js': block('PRO', 'paid();'),
    'lib/paid.js': block('PRO', 'paid();'),
    'lib/other.js': block('THEIRS', 'theirs();'),
    'pages/app.html': PAGE,
    'public/offline.html': PAGE,
    'vendor/a.js': block('PRO', 'paid();'),
    'scripts/release.js': "require('./helper');",
    'scripts/helper.js': block('PRO', 'paid();'),
    'README.md': PAGE,
  },
  /^lib\/a\.js:1:4 error: .*outside include.*Add it to include.* \[free\]$/,
  /^pages\/app\.html:1:6 error: .* \[free\]$/,
  /^public\/offline\.html:1:6 warning: .*a build that takes the file.* \[free\]$/,
);

finds(
  'an excluded file is left alone, but may not import a forbidden one',
  { exclude: 'vendor', ...forbidPro },
  {
    'src/index.js': "import '../vendor/a';",
    'vendor/a.js': "import '../src/pro/sync';\n// #if THEIRS\n/// # endif",
    'src/pro/sync.js': '',
  },
  /^vendor\/a\.js:1:9 error: This imports src\/pro\/sync\.js/,
);

const pick = (...choices) => fc.constantFrom(...choices);
const MODULES = 4;

/** Each gives a statement for the module numbered `from`, and may import the one numbered `to`. */
const STATEMENTS = {
  import: (to) => `import './m${to}';`,
  lazy: (to) => `void import('./m${to}');`,
  type: (to, id) => `import { Thing as T${id} } from './m${to}'; let a${id}: T${id};`,
  forbidden: (_, id) => `import { Paid as P${id} } from './pro/paid'; new P${id}();`,
  forbiddenType: (_, id) => `import { Paid as P${id} } from './pro/paid'; let b${id}: P${id};`,
  overlaid: () => "import './brand';",
  missing: () => "import './gone';",
  optional: () => "try { require('./gone'); } catch {}",
  json: () => "import './data.json';",
  outside: () => "import '../lib/outside';",
  // check parses only what a variant changes.
  unbalanced: () => block('true', ')'),
  error: () => '// #if true\n// #error No.\n// #endif',
};

test('check fails exactly the variants whose build fails', (t) => {
  const statement = fc.record({
    kind: fc.oneof(
      pick('import', 'lazy', 'type', 'forbiddenType', 'optional'),
      pick(...Object.keys(STATEMENTS)),
    ),
    to: fc.nat(MODULES - 1),
    gate: pick('', 'PRO', 'PRO', '!PRO'),
  });
  const module = fc.record({
    gate: pick('', 'PRO', '!PRO'),
    statements: fc.array(statement, { maxLength: 2 }),
  });
  const config = editions({
    include: 'src',
    free: forbidPro.free,
    pro: { overlays: [{ from: 'src', to: 'acme' }] },
  });
  const gated = (gate, code) => (gate ? block(gate, code) : `${code}\n`);
  const verdicts = new Set();

  const agree = async (modules) => {
    const sources = modules.map(({ statements }, index) => [
      `src/m${index}.ts`,
      statements.map(({ kind, to, gate }, id) => gated(gate, STATEMENTS[kind](to, id))).join('') +
        'export class Thing {}',
    ]);
    const root = projectWith(t, config, {
      ...Object.fromEntries(sources),
      'src/index.ts': modules.map(({ gate }, index) => gated(gate, `import './m${index}';`)).join(''),
      'src/unused.ts': block('false', "import './data.json';"),
      'src/data.json': `{ "a": 1,\n${block('PRO', '"b": 2')}}`,
      'src/pro/paid.ts': 'export class Paid {}',
      'lib/outside.js': block('PRO', "console.log('for paying customers');"),
      'acme/brand.ts': '',
    });
    const { findings } = JSON.parse((await command(root, 'check --json')).stdout);
    for (const variant of ['free', 'pro']) {
      const { errors } = await buildVariant(root, config, variant, {
        entry: './src/index.ts',
        resolve: { extensions: ['.ts', '.js'] },
        rules: [{ test: /\.ts$/, loader: 'esbuild-loader', options: { tsconfigRaw: {}, target: 'es2022' } }],
      });
      const found = findings.filter(
        ({ severity, variants }) => severity === 'error' && variants.includes(variant),
      );
      assert.equal(
        found.length > 0,
        errors.length > 0,
        JSON.stringify({ variant, found, errors, sources }, null, 1),
      );
      verdicts.add(errors.length > 0);
    }
  };
  return forAll(t, fc.array(module, { minLength: MODULES, maxLength: MODULES }), 14, agree).then(() =>
    t.is(verdicts.size, 2),
  );
});
