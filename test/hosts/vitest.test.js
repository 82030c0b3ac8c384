const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default.serial;
const { installed, node } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const VARIANTS = {
  // Its value has more lines than its key.
  base: { strings: { LIMITS: '[\n1,\n2,\n3,\n]' } },
  variants: {
    free: { variables: { PRO: false }, forbid: { files: ['src/pro/**'] } },
    acme: { variables: { PRO: true }, overlays: [{ from: 'src', to: 'acme' }] },
  },
};

const PLAN = `export const limits: number[] = LIMITS;
export function plan(): string {
  /// #if PRO
  return 'pro';
  /// #else
  return 'free';
  /// #endif
}
export function fail(): never {
  throw new Error(plan());
}
`;

const testOf = (imports, ...lines) =>
  `import { expect, test } from 'vitest';\n${imports}\ntest('it', () => {\n${lines.join('\n')}\n});\n`;

const SOURCES = {
  'package.json': '{}',
  'variants.config.json': JSON.stringify(VARIANTS),
  'src/plan.ts': PLAN,
  'src/name.ts': "export default 'base';\n",
  'src/theme.ts': "export default 'grey';\n",
  'src/unused.ts': 'export const unused = () => 1;\n',
  'src/pro/sync.ts': 'export const sync = () => 1;\n',
  'src/pro/sync.test.ts': testOf("import { sync } from './sync';", 'expect(sync()).toBe(1);'),
  'acme/name.ts': "export default 'acme';\n",
  'acme/theme.ts': "import base from './theme';\nexport default `light ${base}`;\n",
  'src/app.test.ts': testOf(
    "import name from './name';\nimport theme from './theme';\nimport { plan } from './plan';",
    '/// #if PRO',
    "expect([name, theme, plan()]).toEqual(['acme', 'light grey', 'pro']);",
    '/// #else',
    "expect([name, theme, plan()]).toEqual(['base', 'grey', 'free']);",
    '/// #endif',
  ),
};

const configOf = (code) => `import { variant } from 'variant-loaders/vite';\nexport default ${code};\n`;
const COVERAGE = "coverage: { include: ['{src,acme}/**'], reporter: ['json'] }";

function app(t, files) {
  const root = projectWith(t, ['vitest', '@vitest/coverage-v8'], {
    ...SOURCES,
    'vitest.config.mjs': configOf(`{ plugins: [variant()], test: { ${COVERAGE} } }`),
    ...files,
  });
  const read = (name) => JSON.parse(fs.readFileSync(path.join(root, name), 'utf8'));
  const nameOf = (file) => path.relative(root, file).replaceAll(path.sep, '/');
  return async (VARIANT, ...args) => {
    const reporters = ['--reporter=default', '--reporter=json', '--outputFile=tests.json'];
    const result = await node(root, [installed(root, 'vitest/vitest.mjs'), 'run', ...reporters, ...args], {
      VARIANT,
    });
    return {
      ...result,
      tests: () =>
        read('tests.json')
          .testResults.map(({ name }) => nameOf(name))
          .sort(),
      coverage: () =>
        Object.fromEntries(
          Object.values(read('coverage/coverage-final.json')).map((one) => [nameOf(one.path), one]),
        ),
    };
  };
}

/** How often the statement on each line ran. */
const hitsOf = ({ statementMap, s }) =>
  Object.fromEntries(Object.entries(statementMap).map(([id, { start }]) => [start.line, s[id]]));

test("a failure has the source's line numbers, in the test and in the code", async (t) => {
  const vitest = app(t, {
    'src/fail.test.ts': testOf(
      "import { fail } from './plan';",
      '/// #if PRO',
      'wrong();',
      '/// #endif',
      'LIMITS;',
      'fail();',
    ),
  });
  const { ok, log } = await vitest('free', 'fail');
  t.false(ok);
  t.regex(log, /src\/plan\.ts:10:9\b/);
  t.regex(log, /src\/fail\.test\.ts:8:1\b/);
  t.regex(log, /10\| +throw new Error\(plan\(\)\);/);
});

test("coverage has the source's lines, and forbidden files are neither run nor counted", async (t) => {
  const { ok, log, tests, coverage } = await app(t)('free', '--coverage');
  t.true(ok, log);
  t.deepEqual(tests(), ['src/app.test.ts']);
  t.deepEqual(hitsOf(coverage()['src/plan.ts']), { 1: 1, 6: 1, 10: 0 });
  t.deepEqual(Object.keys(coverage()).sort(), [
    'src/name.ts',
    'src/plan.ts',
    'src/theme.ts',
    'src/unused.ts',
  ]);
});

test('a covered file is not counted, unless its overlay imports it', async (t) => {
  const { ok, log, tests, coverage } = await app(t)('acme', '--coverage');
  t.true(ok, log);
  t.deepEqual(tests(), ['src/app.test.ts', 'src/pro/sync.test.ts']);
  t.deepEqual(hitsOf(coverage()['src/plan.ts']), { 1: 1, 4: 1, 10: 0 });
  t.deepEqual(Object.keys(coverage()).sort(), [
    'acme/name.ts',
    'acme/theme.ts',
    'src/plan.ts',
    'src/pro/sync.ts',
    'src/theme.ts',
    'src/unused.ts',
  ]);
});

test('each project runs its own variant, and coverage counts what any of them has', async (t) => {
  const projects =
    "['free', 'acme'].map((name) => ({ plugins: [variant({ variant: name })], test: { name } }))";
  const vitest = app(t, {
    'vitest.config.mjs': configOf(`{ test: { ${COVERAGE}, projects: ${projects} } }`),
  });
  const { ok, log, tests, coverage } = await vitest(undefined, '--coverage');
  t.true(ok, log);
  t.deepEqual(tests(), ['src/app.test.ts', 'src/app.test.ts', 'src/pro/sync.test.ts']);
  t.like(hitsOf(coverage()['src/plan.ts']), { 4: 1, 6: 1 });
  t.truthy(coverage()['src/name.ts']);
  t.truthy(coverage()['src/pro/sync.ts']);
});

test('a block in a file outside include is an error, as all its branches would run', async (t) => {
  const vitest = app(t, {
    'variants.config.json': JSON.stringify({ ...VARIANTS, include: 'src' }),
    'test/outside.test.ts': testOf('', '/// #if PRO', "console.log('paid');", '/// #endif'),
  });
  const { ok, log } = await vitest('free', 'outside');
  t.false(ok);
  t.regex(log, /test\/outside\.test\.ts:4:\d+ [^]*include/);
});

test('vi.mock of a covered file mocks its overlay', async (t) => {
  const vitest = app(t, {
    'src/mock.test.ts': testOf(
      "import { vi } from 'vitest';\nimport name from './name';\n" +
        "vi.mock('./name', async (original) => ({ default: `mock of ${(await original()).default}` }));",
      "expect(name).toBe('mock of acme');",
    ),
  });
  const { ok, log } = await vitest('acme', 'mock');
  t.true(ok, log);
});

test("a project that lacks the root's plugin is refused", async (t) => {
  const config = (more) =>
    configOf(`{ plugins: [variant()], test: { projects: [{ ${more} test: { name: 'unit' } }] } }`);
  const { ok, log } = await app(t, { 'vitest.config.mjs': config('') })('free');
  t.false(ok);
  t.regex(log, /"unit".*extends: true/);
  const extended = await app(t, { 'vitest.config.mjs': config('extends: true,') })('free');
  t.true(extended.ok, extended.log);
});

test("an overlay's files count in coverage though its path ends as the original's does", async (t) => {
  const overlays = [{ from: 'src', to: 'brands/acme/src' }];
  const vitest = app(t, {
    'variants.config.json': JSON.stringify({ variants: { acme: { variables: { PRO: true }, overlays } } }),
    'vitest.config.mjs': configOf(
      `{ plugins: [variant()], test: { ${COVERAGE.replace('acme', 'brands')} } }`,
    ),
    'brands/acme/src/name.ts': "export default 'acme';\n",
    'brands/acme/src/unused.ts': 'export const unused = () => 2;\n',
    'src/name.test.ts': testOf("import name from './name';", "expect(name).toBe('acme');"),
  });
  const { ok, log, coverage } = await vitest('acme', '--coverage', 'name.test');
  t.true(ok, log);
  const counted = Object.keys(coverage()).filter((name) => /name|unused/.test(name));
  t.deepEqual(counted.sort(), ['brands/acme/src/name.ts', 'brands/acme/src/unused.ts']);
});

test('an overlay of an installed package is tested, and the trees of run are not', async (t) => {
  const vitest = app(t, {
    'variants.config.json': JSON.stringify({
      variants: { acme: { overlays: [{ from: 'kit', to: 'acme/kit' }] } },
    }),
    'node_modules/kit/package.json': '{ "name": "kit", "type": "module", "main": "index.js" }',
    'node_modules/kit/index.js': "export { default } from './name.js';",
    'node_modules/kit/name.js': "export default 'base';",
    'acme/kit/name.js': "export default 'acme';",
    'src/kit.test.ts': testOf("import name from 'kit';", "expect(name).toBe('acme');"),
    '.variants/free/src/kit.test.ts': testOf('', 'expect(1).toBe(2);'),
    '.variants/free/src/unused.ts': 'export const unused = () => 1;\n',
    'vitest.config.mjs': configOf(
      `{ plugins: [variant()], test: { ${COVERAGE.replace('{src,acme}/**', '**/unused.ts')} } }`,
    ),
  });
  const { ok, log, tests, coverage } = await vitest('acme', '--coverage', 'kit');
  t.true(ok, log);
  t.deepEqual(tests(), ['src/kit.test.ts']);
  t.deepEqual(Object.keys(coverage()), ['src/unused.ts']);
});
