const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { writeFiles } = require('../helpers/project');
const { eventually, installed, node, start } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const PACKAGES = [
  'jest',
  'ts-jest',
  'typescript',
  '@swc/jest',
  '@babel/preset-env',
  '@babel/preset-typescript',
];

const configOf = (config) =>
  `const { withVariant } = require('variant-loaders/jest');\nmodule.exports = ${config};\n`;
const variantsOf = (free, pro, more) =>
  JSON.stringify({
    ...more,
    variants: { free: { variables: { PRO: false }, ...free }, pro: { variables: { PRO: true }, ...pro } },
  });
const gated = (pro, free) => `/// #if PRO\n${pro}\n/// #else\n${free}\n/// #endif\n`;
const printing = (value, imports = '') =>
  `${imports}\ntest('a', () => console.log('GOT', JSON.stringify(${value})));\n`;
const EDITION = gated("module.exports = 'pro';", "module.exports = 'free';");

const create = (t, files) =>
  projectWith(t, PACKAGES, { 'package.json': '{}', 'jest.config.js': configOf('withVariant({})'), ...files });

/** `got` is what the tests printed. */
async function jest(root, VARIANT, args = [], env = {}) {
  const options = ['-i', '--no-watchman', `--cacheDirectory=${root}/../cache`];
  const run = await node(root, [installed(root, 'jest/bin/jest.js'), ...args, ...options], {
    VARIANT,
    ...env,
  });
  return { ...run, got: [...run.log.matchAll(/^\s*GOT (.*)/gm)].map(([, json]) => JSON.parse(json)) };
}

function coverageIn(root) {
  const files = JSON.parse(fs.readFileSync(path.join(root, 'coverage/coverage-final.json'), 'utf8'));
  const missed = ({ s, statementMap }) =>
    Object.keys(s).flatMap((id) => (s[id] === 0 ? statementMap[id].start.line : []));
  return Object.fromEntries(
    Object.values(files).map((file) => [path.relative(root, file.path), missed(file)]),
  );
}

const babel = (options) =>
  JSON.stringify({
    presets: [
      ['@babel/preset-env', { targets: { node: 'current' }, ...options }],
      '@babel/preset-typescript',
    ],
  });
const tsconfig = (more) =>
  JSON.stringify({
    compilerOptions: { strict: true, target: 'es2022', lib: ['es2022'], types: [], ...more },
  });

const TYPED = {
  'variants.config.json': variantsOf(
    { forbid: { files: ['src/paid/**'] }, strings: { NOTICE: 'short' } },
    {
      strings: { NOTICE: 'a\n\n\nb' },
      files: { 'src/plan.ts': 'src/plan.pro.ts' },
      overlays: [{ from: 'src', to: 'acme' }],
    },
  ),
  'globals.d.ts':
    'declare const test: (title: string, run: () => unknown) => void;\n' +
    'declare const console: { log(...values: unknown[]): void };\n',
  'src/fail.ts':
    gated('const seats: number = 50;', 'const seats: number = 1;') +
    'export const notice = `NOTICE`;\n' +
    'export function fail(): never {\n  throw new Error(`${seats} seats`);\n}\n' +
    'export function unused(): number {\n  return seats;\n}\n',
  'src/plan.ts':
    "export const enum Plan { Id = 1 }\nexport function quit(): never {\n  throw new Error('free');\n}\n",
  'src/plan.pro.ts':
    "export const enum Plan { Id = 2 }\n\n\nexport function quit(): never {\n  throw new Error('pro');\n}\n",
  'src/theme.ts': "export const theme = ['base'];\n",
  'src/logo.ts': "export const logo = 'plain';\n",
  'acme/theme.ts': "import { theme as base } from './theme';\nexport const theme = [...base, 'acme'];\n",
  'acme/logo.ts': "export const logo = 'acme';\nexport const slogan = 'only here';\n",
  'src/paid/key.ts': "export const key = 'paid';\n",
  'src/paid/key.test.ts': printing('key', "import { key } from './key';"),
  'src/a.test.ts':
    "import { fail } from './fail';\nimport { Plan, quit } from './plan';\nimport { theme } from './theme';\n" +
    gated("import { slogan as word } from './logo';", "import { logo as word } from './logo';") +
    // SWC's getters for exports count as statements.
    "import * as all from './fail';\nimport * as logo from './logo';\n[all, logo].map(Object.values);\n" +
    printing('[Plan.Id, theme, word]') +
    "test('b', fail);\ntest('c', quit);\n",
};

const ESM = { NODE_OPTIONS: '--experimental-vm-modules' };
const TRANSFORMERS = {
  'babel-jest': { config: {}, files: { 'babel.config.json': babel() } },
  'babel-jest on ES modules': {
    config: { extensionsToTreatAsEsm: ['.ts'] },
    files: { 'babel.config.json': babel() },
    env: ESM,
  },
  'ts-jest': { config: { preset: 'ts-jest' }, files: { 'tsconfig.json': tsconfig() } },
  'ts-jest with isolatedModules, on ES modules': {
    config: { preset: 'ts-jest/presets/default-esm' },
    files: { 'tsconfig.json': tsconfig({ isolatedModules: true, module: 'esnext' }) },
    env: ESM,
  },
  '@swc/jest': { config: { transform: { '\\.ts$': '@swc/jest' } } },
};

for (const [name, { config, files, env }] of Object.entries(TRANSFORMERS)) {
  test.serial(
    `${name}: pro, then free on one cache, with the source's lines in failures and coverage`,
    async (t) => {
      const settings = { ...config, collectCoverageFrom: ['{src,acme}/**'], coverageReporters: ['json'] };
      const root = create(t, {
        ...TYPED,
        ...files,
        'jest.config.js': configOf(`withVariant(${JSON.stringify(settings)})`),
      });

      const pro = await jest(root, 'pro', ['--coverage'], env);
      t.deepEqual(pro.got.sort(), [[2, ['base', 'acme'], 'only here'], 'paid'], pro.log);
      t.regex(pro.log, /50 seats[^●]*src\/fail\.ts:8:9/);
      t.regex(pro.log, /src\/plan\.pro\.ts:5:9/);
      t.deepEqual(coverageIn(root), {
        'acme/logo.ts': [],
        'acme/theme.ts': [],
        'src/fail.ts': [11],
        'src/paid/key.ts': [],
        'src/plan.pro.ts': [],
        'src/theme.ts': [],
      });

      const free = await jest(root, 'free', ['--coverage'], env);
      t.deepEqual(free.got, [[1, ['base'], 'plain']], free.log);
      t.regex(free.log, /1 seats[^●]*src\/fail\.ts:8:9/);
      t.deepEqual(coverageIn(root), {
        'src/fail.ts': [11],
        'src/logo.ts': [],
        'src/plan.ts': [],
        'src/theme.ts': [],
      });
    },
  );
}

test.serial(
  'failures in code that is not instrumented have the right lines, as has V8 coverage',
  async (t) => {
    const root = create(t, { ...TYPED, 'babel.config.json': babel() });
    const { log } = await jest(root, 'pro', [
      '--coverage',
      '--coverageProvider=v8',
      '--coverageReporters=json',
    ]);
    t.regex(log, /src\/fail\.ts:8:9/);
    t.regex(log, /src\/plan\.pro\.ts:5:9/);
    t.deepEqual(coverageIn(root)['src/fail.ts'], [11, 12]);
  },
);

test.serial(
  "ts-jest sees an edit of a replacement's const enum, and still reports a type error",
  async (t) => {
    const root = create(t, {
      ...TYPED,
      'tsconfig.json': tsconfig(),
      'jest.config.js': configOf("withVariant({ preset: 'ts-jest' })"),
    });
    t.is((await jest(root, 'pro', ['a.test'])).got[0][0], 2);
    writeFiles(root, {
      'src/plan.pro.ts': TYPED['src/plan.pro.ts'].replace('2', '3'),
      'src/b.test.ts': "import { missing } from './logo';\n",
    });
    const { got, log } = await jest(root, 'pro', ['[ab].test']);
    t.is(got[0][0], 3);
    t.regex(log, /src\/b\.test\.ts:1:10.*TS2305/);
  },
);

test.serial('variants share the cached results of the files in which they agree', async (t) => {
  const root = create(t, {
    'variants.config.json': variantsOf({}, { define: { A: 1 }, forbid: { files: ['paid.js'] } }),
    'jest.config.js': configOf(
      "withVariant({ transform: { '\\\\.js$': ['<rootDir>/spy.mjs', { word: 'SAW' }] } })",
    ),
    'spy.mjs':
      'export default { process(code, file, { transformerConfig }) {\n' +
      '  process.stdout.write(`${transformerConfig.word} ${file}\\n`);\n  return { code };\n} };\n',
    'edition.js': EDITION,
    'paid.js': '',
    'a.test.js': printing("require('./edition')"),
  });
  const seen = ({ log }) => [...log.matchAll(/SAW .*\/(.*)/g)].map(([, name]) => name);
  t.deepEqual(seen(await jest(root, 'pro')), ['a.test.js', 'edition.js']);
  const free = await jest(root, 'free');
  t.deepEqual([seen(free), free.got], [['edition.js'], ['free']]);
});

test.serial(
  'native ES modules and JSON need no transformer, and an asynchronous resolver is kept',
  async (t) => {
    const root = create(t, {
      'package.json': '{ "type": "module" }',
      'jest.config.js':
        "import { withVariant } from 'variant-loaders/jest';\n" +
        "export default withVariant(async () => ({ transform: {}, resolver: './resolver.cjs' }));\n",
      'resolver.cjs':
        'exports.sync = (name, options) => options.defaultResolver(name, options);\n' +
        "exports.async = async (name, options) => exports.sync(name.replace(/^~/, __dirname + '/src'), options);\n",
      'variants.config.json': variantsOf(
        {},
        { overlays: [{ from: 'src', to: 'acme' }], text: { TITLE: 'R "&" D' } },
      ),
      'src/theme.js': gated("export default ['pro'];", "export default ['free'];"),
      'acme/theme.js': "import base from '~/theme.js';\nexport default [...base, 'acme'];\n",
      'src/app.json': '{ "title": "TITLE" }',
      'a.test.js': printing(
        '[theme, app]',
        "import theme from '~/theme.js';\nimport app from './src/app.json' with { type: 'json' };",
      ),
    });
    const { got, log } = await jest(root, 'pro', [], ESM);
    t.deepEqual(got, [[['pro', 'acme'], { title: 'R "&" D' }]], log);
  },
);

const ROUTED = {
  'variants.config.js': `module.exports = { variants: { pro: {
    overlays: [{ from: 'src', to: 'acme' }],
    files: { 'src/plan.js': 'src/plan.pro.js' },
    define: { 'process.env.SEATS': 5, QUOTA: { tags: ['a'] } },
    swaps: [
      { request: '@/tracker', to: 'src/quiet.js' },
      { request: 'os', to: 'src/os.js' },
      { request: 'who', to: ({ issuer }) => (issuer.endsWith('a.test.js') ? 'src/quiet.js' : 'src/logo.js') },
    ],
  } } };`,
  'jest.config.js': configOf(
    "withVariant({ modulePaths: ['src'], moduleNameMapper: { '\\\\.css$': '<rootDir>/stub.js', '^@/(.*)': '<rootDir>/src/$1' } })",
  ),
  'stub.js': "module.exports = 'stub';",
  'src/theme.js': "module.exports = ['base'];",
  'acme/theme.js': "module.exports = [require('@/theme')[0], ...require('theme'), require('./theme.css')];",
  'acme/extra.js': "module.exports = 'extra';",
  'src/logo.js': "module.exports = 'plain';",
  'acme/logo.js': "module.exports = 'acme';",
  'src/plan.js': '',
  'src/plan.pro.js': '',
  'src/tracker.js': "module.exports = 'loud';",
  'src/quiet.js': "module.exports = 'quiet';",
  'src/os.js': "module.exports = typeof require('os').cpus;",
  'a.test.js': printing(
    "[require('@/theme'), require('extra'), require('@/tracker'), require('os'), require('who'), process.env.SEATS, QUOTA]",
  ),
  'b.test.js': printing(
    "[require('@/logo'), require('@/tracker')].join()",
    "jest.mock('./src/logo', () => 'mocked').mock('@/tracker', () => 'too');\nrequire('./src/plan');",
  ),
};

test.serial(
  'overlays and swaps hold through moduleNameMapper, modulePaths, built-ins and mocks',
  async (t) => {
    const { got, log } = await jest(create(t, ROUTED), 'pro');
    t.deepEqual(
      got.sort(),
      [[['base', 'base', 'stub'], 'extra', 'quiet', 'function', 'quiet', 5, { tags: ['a'] }], 'mocked,too'],
      log,
    );
  },
);

test.serial('a limit binds an expression in a package, and leaves an import by name alone', async (t) => {
  const root = create(t, {
    'variants.config.json': variantsOf({ limits: [{ directory: 'dates/locale', keep: ['en.js'] }] }),
    'node_modules/dates/index.js':
      "module.exports = (name) => { try { return require('./locale/' + name); } catch { return 'absent'; } };",
    ...Object.fromEntries(
      ['en', 'fr', 'de'].map((name) => [
        `node_modules/dates/locale/${name}.js`,
        `module.exports = '${name}';`,
      ]),
    ),
    'a.test.js': printing("[...['en', 'fr'].map(require('dates')), require('dates/locale/de')]"),
  });
  const { got, log } = await jest(root, 'free');
  t.deepEqual(got, [['en', 'absent', 'de']], log);
});

test.serial('related tests are found through a replacement and the layer beneath', async (t) => {
  const root = create(t, ROUTED);
  const related = async (file) =>
    (await jest(root, 'pro', ['--listTests', '--findRelatedTests', file])).log.match(/\w\.test\.js/g);
  t.deepEqual(await related('src/theme.js'), ['a.test.js']);
  t.deepEqual(await related('src/plan.pro.js'), ['b.test.js']);
});

test.serial(
  'watch mode in one process sees an edit of a replacement, and asks for a restart after one of the config',
  async (t) => {
    const root = create(t, {
      'variants.config.json': variantsOf({ files: { 'plan.js': 'plan.free.js' } }),
      'plan.js': '',
      'plan.free.js': "module.exports = 'first';",
      'a.test.js': printing("require('./plan')"),
    });
    const args = ['--watchAll', '-i', '--no-watchman', `--cacheDirectory=${root}/../cache`];
    const { log, stop } = start(root, [installed(root, 'jest/bin/jest.js'), ...args], { VARIANT: 'free' });
    t.teardown(stop);
    const prints = async (pattern) => t.true(await eventually(() => pattern.test(log()), true), log());
    await prints(/GOT "first"[^]*Ran all/);
    writeFiles(root, { 'plan.free.js': "module.exports = 'second';" });
    await prints(/GOT "second"[^]*Ran all/);
    writeFiles(root, { 'variants.config.json': variantsOf() });
    await prints(/config has changed.*Restart/);
  },
);

test.serial('projects get the variant, inline or in files of their own, unless they have one', async (t) => {
  const tests = (name) => ({ [`${name}/a.test.js`]: printing(`'${name} ' + require('../edition')`) });
  const root = create(t, {
    'variants.config.json': variantsOf(),
    'jest.config.js': configOf(`withVariant({
      projects: ['<rootDir>/in-*', { rootDir: 'inline' }, withVariant({ roots: ['own'] }, { variant: 'free' })],
    })`),
    'edition.js': EDITION,
    'in-package/package.json': '{ "jest": { "displayName": "package" } }',
    'in-file/jest.config.mjs': 'export default async () => ({});',
    ...tests('in-package'),
    ...tests('in-file'),
    ...tests('inline'),
    ...tests('own'),
  });
  const { got, log } = await jest(root, 'pro');
  t.deepEqual(got.sort(), ['in-file pro', 'in-package pro', 'inline pro', 'own free'], log);
});

test.serial('a config of any name, in another folder, finds the variants from its rootDir', async (t) => {
  const root = create(t, {
    'app/variants.config.json': variantsOf(),
    'app/config/unit.js': configOf("withVariant({ rootDir: '..' })"),
    'app/edition.js': EDITION,
    'app/a.test.js': printing("require('./edition')"),
  });
  const { got, log } = await jest(root, 'pro', ['--config', 'app/config/unit.js']);
  t.deepEqual(got, ['pro'], log);
});

test.serial('what would run as it is written, or cannot be found, fails its test and says why', async (t) => {
  const root = create(t, {
    'variants.config.json': variantsOf(
      { swaps: [{ request: 'billing', to: 'src/biling.js' }], forbid: { files: ['node_modules/paid/**'] } },
      {},
      { include: 'src', strict: true },
    ),
    'jest.config.js': configOf("withVariant({ transformIgnorePatterns: ['/node_modules/', '/vendor/'] })"),
    'node_modules/paid/index.js': '',
    'lib/edition.js': EDITION,
    'src/vendor/edition.js': EDITION,
    'src/billing.js': '',
    'src/typo.js': '/// # if PRO\n',
    ...Object.fromEntries(
      ['./lib/edition', './src/vendor/edition', 'billing', 'paid', './src/typo'].map((request, index) => [
        `${index}.test.js`,
        printing(`require('${request}')`),
      ]),
    ),
    'mocked.test.js': printing("require('paid')", "jest.mock('paid', () => 'mocked');"),
  });
  const { got, log } = await jest(root, 'free');
  t.deepEqual(got, ['mocked'], log);
  t.regex(log, /lib\/edition\.js:\d.*outside include/);
  t.regex(log, /src\/vendor\/edition\.js.*transformIgnorePatterns has \/vendor\//);
  t.regex(log, /cannot find 'src\/biling\.js'.*Did you mean/);
  t.regex(log, /node_modules\/paid\/index\.js.*variant "free" forbids/);
  t.regex(log, /src\/typo\.js:1/);
});

test.serial("the trees of run are left out at the project's root, and tested from within", async (t) => {
  const files = {
    'package.json': '{ "name": "app" }',
    'variants.config.json': variantsOf(),
    'jest.config.js': configOf(
      "withVariant({ collectCoverageFrom: ['**/edition.js'], coverageReporters: ['json'] })",
    ),
    'edition.js': EDITION,
    'a.test.js': printing("require('./edition')"),
  };
  const root = create(t, files);
  const tree = path.join(root, '.variants/pro');
  writeFiles(tree, files);
  const { got, log } = await jest(root, 'free', ['--coverage']);
  t.deepEqual([got, Object.keys(coverageIn(root))], [['free'], ['edition.js']], log);
  t.notRegex(log, /collision/);
  const within = await jest(root, 'pro', ['--config', path.join(tree, 'jest.config.js')]);
  t.deepEqual(within.got, ['pro'], within.log);
});

test.serial('a project in which nothing can be written is tested all the same', async (t) => {
  const root = create(t, {
    'variants.config.json': variantsOf({ define: { SEATS: 3 }, swaps: [{ request: 'paid', to: false }] }),
    // Permissions do not stop root, and a file in a folder's place stops everyone.
    'node_modules/.cache': '',
    'edition.js': EDITION,
    'a.test.js': printing("[require('./edition'), SEATS, require('paid')]"),
    '../temporary/keep': '',
  });
  const { got, log } = await jest(root, 'free', [], { TMPDIR: path.join(root, '../temporary') });
  t.deepEqual(got, [['free', 3, {}]], log);
});

test('mistakes in the options are errors at once', (t) => {
  const { withVariant } = require('../../dist/hosts/jest');
  const rootDir = create(t, {});
  const wrap = (config, free, more) => () =>
    withVariant({ rootDir, ...config }, { config: { variants: { free } }, variant: 'free', ...more });
  t.throws(wrap({}, {}, { report: 'a.json' }), { message: /report.*Jest cannot/ });
  t.throws(wrap({}, { define: { 'import.meta.env.A': 1 } }), {
    message: /import\.meta\.env\.A.*Jest cannot/,
  });
  t.throws(wrap({}, { overlays: [{ from: '.', to: 'acme' }] }), { message: /'acme' is neither a folder/ });
  t.throws(wrap({ transform: { a: 'no-jest' } }, {}), { message: /transform names no-jest/ });
  t.throws(() => withVariant('jest.config.js'), { message: /takes Jest's config first/ });
});
