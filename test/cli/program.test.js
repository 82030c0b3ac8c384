const test = require('ava').default;
const { version } = require('../../package.json');
const { command, editions, projectWith } = require('../helpers/command');
const { GATED, project } = require('../helpers/project');

const json = JSON.stringify(editions());
const ESCAPE = '\x1b[';

test('--help and --version need no config', async (t) => {
  const root = project(t, {});
  t.like(await command(root, '--version'), { status: 0, stdout: `${version}\n` });
  const help = await command(root, '--help');
  t.is(help.status, 0);
  t.regex(help.stdout, /check[^]*show[^]*export/);
  t.regex((await command(root, 'export --help')).stdout, /--out <folder>/);
});

for (const [name, content] of Object.entries({
  'variants.config.js': `module.exports = require('variant-loaders').defineVariants(${json});`,
  'variants.config.cjs': `module.exports = ${json};`,
  'variants.config.mjs': `import { defineVariants } from 'variant-loaders'; export default defineVariants(${json});`,
  'variants.config.json': `\uFEFF${json}\r\n`,
})) {
  test(`${name} is found`, async (t) => {
    const root = project(t, { [name]: content, 'a.js': GATED });
    t.like(await command(root, 'show a.js --variant free'), {
      status: 0,
      stdout: "module.exports = 'free';\n",
    });
  });
}

test("paths start at the config's folder, or at --context", async (t) => {
  const config = JSON.stringify(editions({ include: 'src' }));
  const root = project(t, { 'web/v.json': config, 'web/src/a.js': '// #if X\n', 'src/b.js': '// #if Y\n' });
  t.regex((await command(root, 'check --config web/v.json')).stdout, /^web\/src\/a\.js:1:8 .*X is not/);
  t.regex(
    (await command(root, 'check --config web/v.json --context .')).stdout,
    /^src\/b\.js:1:8 .*Y is not/,
  );
});

const valid = { 'variants.config.json': json, 'a.js': GATED };
for (const [line, files, message] of [
  ['', valid, /Usage:/],
  ['chekc', valid, /Did you mean check/],
  ['check --strcit', valid, /Did you mean --strict/],
  ['check extra', valid, /too many arguments/],
  ['check', {}, /no variants\.config\.js/],
  ['check', { ...valid, 'variants.config.js': '' }, /Choose one with --config/],
  ['check --config other.js', valid, /other\.js does not exist/],
  ['check --context nowhere', valid, /nowhere is not a folder/],
  ['check', { 'variants.config.json': '{' }, /variants\.config\.json cannot be loaded/],
  ['check', { 'variants.config.js': 'throw new Error("boom")' }, /cannot be loaded: boom/],
  ['check', { 'variants.config.js': '\nmodule.exports = {,};' }, /variants\.config\.js:2 cannot be loaded/],
  ['check --config v.ts', { 'v.ts': '' }, /A config is a \.js/],
  ['check', { 'variants.config.mjs': 'export const a = 1;' }, /default export/],
  ['check', { 'variants.config.json': '{"variants":{"a":{"variabels":{}}}}' }, /Did you mean variables/],
  [
    'check',
    { ...valid, 'variants.config.json': JSON.stringify(editions({ include: 'scr' })) },
    /covers no file/,
  ],
  ['show a.js', valid, /--variant: free, pro/],
  ['show a.js --variant fre', valid, /The variants are: free, pro\. Did you mean free/],
  ['show a.js --variant free --diff nope', valid, /no variant "nope"/],
  ['show b.js --variant free', valid, /b\.js is not a file/],
  ['export --variant free', valid, /--out/],
]) {
  test(`"${line}" is a usage error: ${message}`, async (t) => {
    const { status, stdout, stderr } = await command(project(t, files), line);
    t.deepEqual([status, stdout], [2, '']);
    t.regex(stderr, message);
    t.notRegex(stderr, /^\s+at /m);
  });
}

test('no command but build loads webpack', async (t) => {
  const spy = `process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));`;
  const config = `module.exports = require('variant-loaders').defineVariants(${json});`;
  const root = project(t, { 'variants.config.js': config, 'a.js': GATED, 'spy.js': spy });
  for (const line of [
    'list',
    'check',
    'show a.js --variant free --diff pro',
    'export --variant free --out ../out',
  ]) {
    const { status, stderr } = await command(root, line, { preload: './spy.js' });
    t.is(status, 0);
    t.regex(stderr, /node_modules.commander/);
    t.notRegex(stderr, /node_modules.(?:webpack|@rspack)/);
  }
});

test('colour and progress appear on a terminal alone, and colour not under NO_COLOR', async (t) => {
  const slowClock = 'let now = 0; Date.now = () => (now += 1000);';
  const root = projectWith(t, editions(), {
    'a.js': '// #if TYPO\n// #endif\n',
    'pipe.cjs': slowClock,
    'terminal.cjs': `${slowClock} process.stdout.isTTY = process.stderr.isTTY = true;`,
  });
  const run = (preload, env) =>
    command(root, 'check', { preload, env: { TERM: 'xterm', NO_COLOR: '', ...env } });

  const piped = await run('./pipe.cjs', { CI: '1' });
  t.deepEqual([piped.stdout.includes(ESCAPE), piped.stderr], [false, '']);
  const terminal = await run('./terminal.cjs');
  t.true(terminal.stdout.includes(ESCAPE));
  t.regex(terminal.stderr, /Checking 2 of 3 files/);
  t.false((await run('./terminal.cjs', { NO_COLOR: '1' })).stdout.includes(ESCAPE));
});
