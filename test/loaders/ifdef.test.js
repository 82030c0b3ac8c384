const test = require('ava').default;
const { build, pre } = require('../helpers/build');
const { fixture, GATED, project } = require('../helpers/project');

const buildFixture = (name, options) => build(fixture(`ifdef/${name}`), { rules: [pre('ifdef', options)] });
const buildSource = (t, source, options) =>
  build(project(t, { 'index.js': source }), { rules: [pre('ifdef', options)] });

for (const [edition, variables] of [
  ['pro', { EDITION: 'pro', MOBILE: false }],
  ['trial', { EDITION: 'pro', MOBILE: true, TRIAL: true }],
  ['free', { EDITION: 'free', TRIAL: false }],
]) {
  test(`variables choose the ${edition} branch`, async (t) => {
    const { exports, warnings } = await buildFixture('editions', { variables });
    t.deepEqual([exports, warnings], [{ edition }, []]);
  });
}

test('a dead import is never resolved', async (t) => {
  const { exports } = await buildFixture('dead-import', { variables: { PRO: false } });
  t.is(exports.edition, 'free');
});

test('an undefined name is an error with its place, a frame and the nearest name', async (t) => {
  const { errors } = await buildSource(t, '\n/// #if DEBGU\n/// #endif', { variables: { DEBUG: true } });
  const expected =
    'index.js:2:9  DEBGU is not defined. Did you mean DEBUG?\n  2 | /// #if DEBGU\n    |         ^';
  t.true(errors[0].endsWith(expected), errors[0]);
});

test("onUndefined: 'warn' takes the name as false and says so", async (t) => {
  const { exports, warnings } = await buildSource(t, GATED, { variables: {}, onUndefined: 'warn' });
  t.is(exports, 'free');
  t.regex(warnings[0], /index\.js:2:9 {2}PRO is not defined/);
});

test("onUndefined: 'ignore' takes the name as false", async (t) => {
  const { exports, warnings } = await buildSource(t, GATED, { variables: {}, onUndefined: 'ignore' });
  t.deepEqual([exports, warnings], ['free', []]);
});

for (const [options, seen] of [
  [{}, ['develblock', 'debug']],
  [{ blocks: [{ start: 'develblock:start', end: 'develblock:end' }] }, ['debug']],
  [{ lines: { debug: false } }, ['develblock']],
  [{ lines: { debug: true } }, ['develblock', 'debug']],
  [{ uncomment: '/// #code ' }, ['develblock', 'debug', 'code']],
  [{ comments: ['///'] }, ['develblock', 'debug', 'removed']],
  [{ exclude: '*.js' }, ['develblock', 'debug', 'removed']],
  [{ include: ['lib/**'] }, ['develblock', 'debug', 'removed']],
  [{ include: ['lib/**', './index.js'] }, ['develblock', 'debug']],
]) {
  test(`${JSON.stringify(options)} keeps ${seen}`, async (t) => {
    const { exports } = await buildFixture('options', { variables: {}, ...options });
    t.deepEqual(exports, seen);
  });
}

test('#warning warns and #error fails, in live branches only', async (t) => {
  const source =
    '// #if A\n// #warning careful\n// #else\n// #error A is needed\n// #endif\n// #error is prose here';
  const live = await buildSource(t, source, { A: true });
  t.deepEqual(live.errors, []);
  t.regex(live.warnings[0], /index\.js:2:4 {2}#warning careful/);
  const dead = await buildSource(t, source, { A: false });
  t.deepEqual(dead.warnings, []);
  t.regex(dead.errors[0], /index\.js:4:4 {2}#error A is needed/);
});

test('a mistyped #else is a warning', async (t) => {
  const { warnings } = await buildSource(t, '// #if A\n// #esle\n// #region\n// #endif', { A: true });
  t.is(warnings.length, 1);
  t.regex(warnings[0], /2:4 {2}#esle is not a directive/);
});

test('directives at the ends of lines of code are a warning', async (t) => {
  const { warnings } = await buildSource(t, 'void 1; // #if A\nvoid 2; // #endif', { A: false });
  t.regex(warnings[0], /2:12 .*must stand alone on its line/);
});

test("an option beside ifdef-loader's variables is a warning", async (t) => {
  const { warnings } = await buildSource(t, GATED, { PRO: false, blocks: [], include: true });
  t.is(warnings.length, 1);
  t.regex(warnings[0], /reads blocks as a variable/);
});

test("ifdef-verbose logs each branch through the bundler's logger", async (t) => {
  const { stats } = await buildSource(t, GATED, { PRO: false, 'ifdef-verbose': true });
  t.regex(stats.toString({ all: false, logging: 'info' }), /index\.js:2 #if PRO is dropped/);
});

const json = (value) => encodeURIComponent(JSON.stringify(value));

for (const [query, expected] of [
  ['PRO=false', 'free'],
  ['PRO=true', 'SECRET'],
  ['PRO=null', 'free'],
  ['PRO', 'SECRET'],
  ['+PRO', 'SECRET'],
  ['-PRO', 'free'],
  ['A=1&PRO=false', 'free'],
  ['A=1,PRO=false', 'free'],
  ['PRO=true&PRO=false', 'free'],
  ['PRO[]=x', 'SECRET'],
  ['{"PRO":false}', 'free'],
  ['{PRO:false}', 'free'],
  ['{"variables":{"PRO":false}}', 'free'],
  [`json=${json({ PRO: false })}`, 'free'],
  [`json=${json({ variables: { PRO: true } })}`, 'SECRET'],
  [`variables=${json({ PRO: false })}&comments[]=///&onUndefined=warn`, 'free'],
]) {
  test(`inline ?${query} gives ${expected}`, async (t) => {
    const index = `module.exports = require(${JSON.stringify(`variant-loaders/ifdef?${query}!./gated.js`)});`;
    const { exports } = await build(project(t, { 'index.js': index, 'gated.js': GATED }));
    t.is(exports, expected);
  });
}

for (const [name, open, close] of [
  ['help.md', '<!-- ', ' -->'],
  ['help.mdx', '{/* ', ' */}'],
]) {
  test(`dead text leaves no indent and no empty line in ${name}`, async (t) => {
    const [start, end] = ['#if PRO', '#endif'].map((directive) => open + directive + close);
    const root = project(t, {
      'index.js': `module.exports = require('./${name}');`,
      [name]: `${start}Sync is on.${end} Notes are saved.\n\n- Write\n${start}\n- Share\n${end}\n- Print\n`,
    });
    const textFor = async (PRO) => {
      const rules = [pre('ifdef', { variables: { PRO } }), { test: /\.mdx?$/, type: 'asset/source' }];
      const { exports, files } = await build(root, { rules, devtool: 'source-map' });
      t.is(JSON.stringify(files).includes('Share'), PRO);
      return exports;
    };
    t.is(await textFor(false), 'Notes are saved.\n\n- Write\n- Print\n');
    t.is(await textFor(true), 'Sync is on. Notes are saved.\n\n- Write\n- Share\n- Print\n');
  });
}
