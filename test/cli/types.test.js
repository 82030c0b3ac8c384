// What differs between versions of TypeScript is tested in test/hosts.
const path = require('node:path');
const test = require('ava').default;
const { command, editions, projectWith } = require('../helpers/command');
const { brief, ifPro, tsconfig, typedProject } = require('../helpers/typescript');

const TYPESCRIPT = path.dirname(require.resolve('typescript/package.json'));

test('a name that only a block imports is an error in the variants without it', async (t) => {
  const root = typedProject(t, TYPESCRIPT, editions(), {
    'web/app.json': tsconfig({}, { include: ['../src'] }),
    'tsconfig.json': 'not this one',
    'src/sync.ts': 'export const sync = () => {};',
    'src/index.ts': `${ifPro("import { sync } from './sync';")}sync();\n`,
  });
  const { status, stdout } = await command(root, 'check --types web/app.json');
  t.is(status, 1);
  t.is(stdout.split('\n')[0], "src/index.ts:4:1 error: TS2304: Cannot find name 'sync'. [free]");
});

test('a file that is the same in two variants is checked again whenever the difference can reach it', async (t) => {
  const user = (name, from) => `import { ${name} } from './${from}';\nexport const n: number = ${name}();`;
  const either = (make) => ifPro(make("''"), make('1'));
  const config = editions();
  config.variants.global = { variables: { PRO: false, WIDE: true } };
  config.base = { variables: { WIDE: false } };
  const root = typedProject(t, TYPESCRIPT, config, {
    'src/inferred.ts': `export function get() {\n${either((value) => `return ${value};`)}}`,
    'src/barrel.ts': "export * from './inferred';",
    'src/wrapper.ts': "import { get } from './inferred';\nexport const wrapped = () => get();",
    'src/aliased.ts': "export declare function typed(): ReturnType<typeof import('./inferred').get>;",
    'src/field.ts': `class A { private a; constructor() {\n${either((value) => `this.a = ${value};`)}}
      get() { return this.a; } }\nexport const field = () => new A().get();`,
    'src/chosen.ts': `${ifPro("import { v } from './text';", "import { v } from './number';")}export const chosen = () => v;`,
    'src/text.ts': "export const v = '';",
    'src/number.ts': 'export const v = 1;',
    'src/body.ts': "import { get } from './inferred';\nexport function stated(): number { return get(); }",
    'src/augments.ts': 'export {};\n/// #if WIDE\ndeclare global { interface Box { b: 1 } }\n/// #endif\n',
    'src/box.d.ts': 'interface Box { a: 1 }',
    'src/use/a.ts': user('get', '../barrel'),
    'src/use/b.ts': user('wrapped', '../wrapper'),
    'src/use/c.ts': user('typed', '../aliased'),
    'src/use/d.ts': user('field', '../field'),
    'src/use/e.ts': user('chosen', '../chosen'),
    'src/use/f.ts': user('stated', '../body'),
    'src/use/g.ts': 'export const box: Box = { a: 1 };',
  });
  t.deepEqual(brief(await command(root, 'check --types --json')), [
    'src/body.ts:2:36 TS2322 pro',
    ...[...'abcde'].map((name) => `src/use/${name}.ts:2:14 TS2322 pro`),
    'src/use/g.ts:1:14 TS2741 global',
  ]);
});

test('a missing tsconfig or TypeScript is said in one line', async (t) => {
  const root = projectWith(t, editions(), { 'src/a.ts': '', 'other.json': '{}' });
  const said = async (line) => {
    const { status, stdout, stderr } = await command(root, line, { env: { NODE_PATH: '' } });
    t.deepEqual([status, stdout], [2, '']);
    return stderr.trim();
  };
  t.is(
    await said('check --types'),
    'error: tsconfig.json does not exist. Create it, or name another: --types <tsconfig>.',
  );
  t.is(await said('check --types none.json'), 'error: none.json does not exist. Correct --types.');
  t.is(
    await said('check --types other.json'),
    'error: --types needs TypeScript, which is not installed in this folder. Run npm install --save-dev typescript.',
  );
});

test('equal variants are checked once, and a file is parsed once for each text that it has', async (t) => {
  const config = editions();
  config.variants.trial = { extends: 'free', strings: { ONLY_IN_HTML: 'x' } };
  const root = projectWith(t, config, {
    'tsconfig.json': tsconfig(),
    'src/same.ts': 'export const same = 1;',
    'src/page.html': 'ONLY_IN_HTML',
    'src/seats.ts': ifPro('export const seats = 9;'),
    'node_modules/typescript/index.js': `const ts = require(${JSON.stringify(TYPESCRIPT)});
const logged = (name) => (first, ...rest) => (console.error(name, first), ts[name](first, ...rest));
module.exports = { ...ts, createProgram: logged('createProgram'), createSourceFile: logged('createSourceFile') };`,
  });
  const { status, stderr } = await command(root, 'check --types');
  const times = (pattern) => stderr.split('\n').filter((line) => pattern.test(line)).length;
  t.is(status, 0);
  const calls = [/^createProgram/, /^createSourceFile.*same\.ts$/, /^createSourceFile.*seats\.ts$/];
  t.deepEqual(calls.map(times), [2, 1, 2]);
});

test('a terminal is shown which variant is being checked', async (t) => {
  const root = typedProject(t, TYPESCRIPT, editions(), {
    'src/a.ts': ifPro('export const a = 1;'),
    'terminal.js': 'process.stderr.isTTY = true;',
  });
  const options = { preload: path.join(root, 'terminal.js'), env: { TERM: 'xterm' } };
  const { stderr } = await command(root, 'check --types', options);
  t.regex(stderr, /Checking types of free \(1 of 2\)[^]*Checking types of pro \(2 of 2\)/);
  t.true(stderr.endsWith('\r\x1b[K'));
});

test('an error says so if nothing in the variant imports its file', async (t) => {
  const wrong = "export const wrong: number = '';\n";
  const root = typedProject(t, TYPESCRIPT, editions(), {
    'src/index.ts': `${ifPro("import './page';")}import type { Shape } from './shape';\nexport let shape: Shape;\n${wrong}`,
    'src/page.ts': `import './widget';\n${wrong}`,
    'src/widget.ts': wrong,
    'src/shape.ts': `export type Shape = 1;\n${wrong}`,
    'src/old.ts': wrong,
    'src/tested.ts': wrong,
    'src/a.test.ts': `import './tested';\n${wrong}`,
  });
  const { status, stdout } = await command(root, 'check --types --json');
  const noted = JSON.parse(stdout).findings.filter(({ message }) =>
    /Nothing in the variant imports/.test(message),
  );
  t.is(status, 1);
  t.deepEqual(
    noted.map(({ file, variants }) => `${file} ${variants}`),
    ['src/old.ts free,pro', 'src/page.ts free', 'src/widget.ts free'],
  );
});
