const test = require('ava').default;
const { build, pre } = require('../helpers/build');
const { command, projectWith } = require('../helpers/command');
const { resolveText } = require('../helpers/directives');
const { GATED, project } = require('../helpers/project');
const { buildVariant } = require('../helpers/variants');

const block = (condition, body = 'void 0;') => `// #if ${condition}\n${body}\n// #endif\n`;

process.env.VARIANT_OFF = '0';

for (const [condition, count] of [
  ['OFF', 1],
  ['!OFF', 1],
  ['true && (false || OFF)', 1],
  ['OFF ? 1 : 0', 1],
  ['FLAGS.off', 1],
  ['process.env.VARIANT_OFF', 1],
  ["OFF === 'true'", 0],
  ["(OFF || 'false') === 'true'", 0],
  ['defined(OFF) && NAME', 0],
]) {
  test(`text as a flag in ${condition} gives ${count} warnings`, (t) => {
    const variables = { OFF: 'false', FLAGS: { off: 'FALSE' }, NAME: 'no' };
    const { warnings } = resolveText(block(condition), { variables });
    t.is(warnings.filter((warning) => /counts as true/.test(warning)).length, count);
    t.is(warnings.length, count);
  });
}

test('text as a flag is a warning by rule, by plugin and in check', async (t) => {
  const config = { variants: { free: { variables: { PRO: 'false' } }, pro: { variables: { PRO: 'true' } } } };
  const root = projectWith(t, config, { 'index.js': GATED });
  const expected = /index\.js:2:9 .*PRO is the text 'false'.*counts as true/;
  t.regex((await build(root, { rules: [pre('ifdef', { PRO: 'false' })] })).warnings[0], expected);
  t.regex((await buildVariant(root, config, 'free')).warnings[0], expected);
  t.regex((await command(root, 'check')).stdout, new RegExp(`${expected.source}.* \\[free\\]`));
});

const knownValues = {
  EDITION: ['free', 'pro'],
  PRO: [false, true],
  LEVEL: [1, 2],
  MODE: ['development'],
  LOCALE: ['en'],
  FLAGS: [
    { free: true, deep: { tier: 'gold' } },
    { sync: true, deep: { tier: 'iron' } },
  ],
  FEATURES: [['sync'], ['sync', 'export']],
  ENV: [process.env],
};
const variables = Object.fromEntries(Object.entries(knownValues).map(([name, [value]]) => [name, value]));
const warningsOf = (source) => resolveText(source, { variables, knownValues }).warnings;

for (const [condition, expected] of [
  ["EDITION !== 'fre'", /^a\.js:1:20 {2}No variant has EDITION = 'fre'\. Did you mean 'free'\?$/],
  ["PRO && 'Pro' == (EDITION)", /Did you mean 'pro'\?/],
  ['EDITION === `team`', /They have 'free', 'pro'\./],
  ["['pro', 'fere'].includes(EDITION)", /Did you mean 'free'\?/],
  ["PRO !== 'false'", /Did you mean false\?/],
  ["LEVEL === '2'", /Did you mean 2\?/],
  ["MODE === 'developmnet'", /Did you mean 'development'\?/],
  ['!FLAGS.fre', /^a\.js:1:15 {2}No variant has FLAGS\.fre\. Did you mean free\?$/],
  ["FLAGS?.['other']", /FLAGS has 'free', 'deep', 'sync'\./],
  ["'synk' in FLAGS", /Did you mean sync\?/],
  ["FLAGS.deep.tier === 'golt'", /Did you mean 'gold'\?/],
  ["FEATURES.includes('exprt')", /Did you mean 'export'\?/],
  ['!defined(EDITON)', /No variant defines EDITON\. Did you mean EDITION\?/],
]) {
  test(`${condition} asks for what no variant has`, (t) => {
    const warnings = warningsOf(block(condition));
    t.is(warnings.length, 1, warnings.join('\n'));
    t.regex(warnings[0], expected);
  });
}

for (const condition of [
  "EDITION === 'pro' && FLAGS.sync && FEATURES.includes('export') && FEATURES.length === 5",
  "LEVEL == '2' || LEVEL > 7 || PRO === undefined || EDITION.startsWith('x') || EDITION.includes('x')",
  "MODE === 'production' || LOCALE === 'es'",
  "defined(FLAGS.other) || typeof FLAGS.other === 'string' || typeof EDITION === 'number'",
  "ENV.UNSET || ENV.CI === 'maybe' || process.env.UNSET === 'x'",
]) {
  test(`${condition} is sound`, (t) => t.deepEqual(warningsOf(block(condition)), []));
}

test('a condition in a dead branch is checked, and one that guards an #error may ask for anything', (t) => {
  t.is(warningsOf(block('PRO', block("EDITION === 'fre'"))).length, 1);
  t.deepEqual(warningsOf(block("EDITION === 'legacy'", '// #error Gone.')), []);
});

test('without knownValues, a rule cannot tell what other builds have', (t) => {
  t.deepEqual(resolveText(block("EDITION !== 'fre' && !FLAGS.fre"), { variables }).warnings, []);
});

const config = {
  variants: {
    free: { variables: { EDITION: 'free', PRO: false } },
    pro: { variables: { EDITION: 'pro', PRO: true } },
  },
};

test('a build and check both suggest the nearest value, once', async (t) => {
  const root = projectWith(t, config, { 'index.js': block("EDITION === 'fre'") + block('PRO') });
  const { warnings } = await buildVariant(root, config, 'free');
  t.regex(warnings.join(), /index\.js:1:20 {2}No variant has EDITION = 'fre'\. Did you mean 'free'\?/);
  const { status, stdout } = await command(root, 'check --strict');
  t.regex(stdout, /^index\.js:1:20 warning: .*Did you mean 'free'\?\n\n/);
  t.is(status, 1);
});

test('a property that no variant has fails check --strict and a strict build', async (t) => {
  const flags = (FLAGS) => ({ variables: { FLAGS } });
  const strict = { strict: true, variants: { free: flags({ free: true }), pro: flags({ sync: true }) } };
  const root = projectWith(t, strict, { 'index.js': block('!FLAGS.fre') });
  const expected = /index\.js:1:15 .*No variant has FLAGS\.fre\. Did you mean free\?/;
  t.regex((await buildVariant(root, strict, 'free')).errors.join(), expected);
  const { status, stdout } = await command(root, 'check');
  t.regex(stdout, expected);
  t.is(status, 1);
});

test("one variant's ifdef.knownValues allows a value in all, in a build and in check", async (t) => {
  const pro = { ...config.variants.pro, ifdef: { knownValues: { EDITION: ['team'] } } };
  const wider = { variants: { ...config.variants, pro } };
  const root = projectWith(t, wider, { 'index.js': block("EDITION === 'team'") + block('PRO') });
  t.deepEqual((await buildVariant(root, wider, 'free')).warnings, []);
  const { status, stdout } = await command(root, 'check --strict');
  t.is(status, 0, stdout);
});

test('a module whose conditions were checked is still shared between variants', async (t) => {
  const root = project(t, {
    'index.js': `require('./same.js');\n${block('PRO')}`,
    'same.js': block("['free', 'pro'].includes(EDITION)"),
  });
  const cache = { type: 'filesystem', cacheDirectory: `${root}/../cache` };
  await buildVariant(root, config, 'free', { cache });
  const { built, warnings } = await buildVariant(root, config, 'pro', { cache });
  t.deepEqual([built, warnings], [['index.js'], []]);
});
