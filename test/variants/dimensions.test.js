const path = require('node:path');
const test = require('ava').default;
const ts = require('typescript');
const { defineVariants, listVariants, resolveVariant } = require('variant-loaders');
const { command, projectWith } = require('../helpers/command');
const { project } = require('../helpers/project');
const { buildVariant } = require('../helpers/variants');

const dimensions = {
  brand: { acme: { owns: ['brands/acme/**'] }, beta: { owns: ['brands/beta/**'] } },
  edition: { free: {}, pro: { owns: ['src/pro/**'] }, max: { extends: 'pro' } },
};
const valuesOf = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`v${index}`, {}]));

test('the variants are the product, without what is skipped or abstract, and then those that are named', (t) => {
  const config = {
    dimensions: { ...dimensions, target: { common: { abstract: true }, web: { extends: 'common' } } },
    skip: [{ brand: 'beta', edition: ['free', 'max'] }],
    variants: { paid: { abstract: true }, demo: { extends: ['acme-max-web', 'paid'] } },
  };
  t.deepEqual(listVariants(config), [
    'acme-free-web',
    'acme-pro-web',
    'acme-max-web',
    'beta-pro-web',
    'demo',
  ]);
  t.deepEqual(resolveVariant(config, 'demo').variables, { brand: 'acme', edition: 'max', target: 'web' });
  t.throws(() => resolveVariant(config, 'paid'), { message: /it is abstract/ });
  t.throws(() => resolveVariant(config, 'beta-free-web'), { message: /skip leaves it out/ });
});

test('later wins: base, the dimensions in order, combinations, and the variant that extends them', (t) => {
  const setting = (value, ...keys) => ({ text: Object.fromEntries(keys.map((key) => [key, value])) });
  const config = {
    base: setting('base', 'A', 'B', 'C', 'D', 'E'),
    dimensions: {
      one: { a: setting('one', 'B', 'C', 'D', 'E') },
      two: { b: setting('two', 'C', 'D', 'E'), c: {} },
    },
    combinations: [
      { when: { two: ['b'] }, ...setting('combination', 'D', 'E') },
      { when: { two: 'c' }, ...setting('wrong', 'A') },
    ],
    variants: { heir: { extends: 'a-b', ...setting('heir', 'E') } },
  };
  t.deepEqual(resolveVariant(config, 'heir').text, {
    A: 'base',
    B: 'one',
    C: 'two',
    D: 'combination',
    E: 'heir',
  });
});

test('what an entry owns is forbidden wherever no owner is had or extended', (t) => {
  const config = { dimensions, variants: { other: { owns: ['src/pro/**'] } } };
  const forbidden = (name) => resolveVariant(config, name).forbid.files;
  t.deepEqual(forbidden('acme-free'), ['brands/beta/**', 'src/pro/**']);
  t.deepEqual(forbidden('beta-max'), ['brands/acme/**']);
  t.deepEqual(forbidden('other'), ['brands/acme/**', 'brands/beta/**']);
});

for (const [config, message] of [
  [{}, /variants is missing.*or add dimensions/],
  [{ variants: { a: { abstract: true } } }, /only abstract variants/],
  [{ dimensions: {} }, /^dimensions is empty/],
  [{ dimensions: { brand: {} } }, /^dimensions\.brand has no value.*Give it one/],
  [{ dimensions: { 'target-os': { a: {} } } }, /"target-os" cannot be a variable/],
  [{ dimensions: { brand: { '../a': {} } } }, /^dimensions\.brand: "\.\.\/a".*Rename/],
  [{ dimensions: { brand: { a: { overlay: [] } } } }, /Did you mean overlays\?/],
  [
    { dimensions: { a: { x: {}, 'x-y': {} }, b: { 'y-z': {}, z: {} } } },
    /named "x-y-z": { a: 'x', b: 'y-z' } and { a: 'x-y', b: 'z' }\. Rename/,
  ],
  [{ dimensions, variants: { 'acme-pro': {} } }, /named "acme-pro".* and variants\.acme-pro/],
  [{ dimensions, skip: [{ brand: 'acme' }, { brand: 'beta' }] }, /^skip leaves out every variant.*Narrow it/],
  [
    { dimensions, skip: [{ brnad: 'acme' }] },
    /^skip\[0\]: there is no dimension "brnad".*Did you mean brand\?/,
  ],
  [{ dimensions, skip: [{ brand: [] }] }, /^skip\[0\]\.brand is empty/],
  [{ variants: { a: {} }, skip: [{ brand: 'a' }] }, /no dimension "brand"\. Add dimensions/],
  [
    { dimensions, combinations: [{ when: { edition: ['pro', 'fre'] } }] },
    /^combinations\[0\]\.when: edition has no value "fre".*Did you mean free\?/,
  ],
  [{ dimensions, base: { variables: { edition: 1 } } }, /^base\.variables: edition is a dimension.*Rename/],
  [{ dimensions: { a: { x: { extends: 'y' }, y: { extends: 'x' } } } }, /cycle: x → y → x/],
  [{ dimensions: { a: { x: { extends: 'z' } } } }, /^dimensions\.a\.x extends "z", which does not exist/],
  [
    { dimensions, skip: [{ brand: 'beta' }], defaultVariant: 'beta-pro' },
    /^defaultVariant.*skip leaves it out/,
  ],
  [{ variants: { a: { owns: ['a', '!a/b'] } } }, /^variants\.a\.owns: "!a\/b"/],
  [{ variants: { a: { suffixes: ['ios'] } } }, /^variants\.a\.suffixes: .*Write "\.ios"/],
  [{ variants: valuesOf(10_001) }, /10,001 variants.*limit of 10,000/],
  [
    { dimensions: { a: valuesOf(101), b: valuesOf(100) } },
    /10,100 variants \(101 of a × 100 of b\).*limit of 10,000/,
  ],
  [
    {
      dimensions: Object.fromEntries([...'abcdefghijkl'].map((name) => [name, valuesOf(10)])),
      skip: [{ l: 'v0' }],
    },
    /1,000,000,000,000 variants/,
  ],
]) {
  test(`a bad config: ${message.source}`, (t) => {
    t.throws(() => defineVariants(config), { name: 'VariantError', message });
  });
}

test('skip may bring a product below the limit', (t) => {
  t.is(
    listVariants({ dimensions: { a: valuesOf(101), b: valuesOf(100) }, skip: [{ a: 'v0' }] }).length,
    10_000,
  );
});

test('a dimension is a variable, and two that disagree on a key are a warning until a combination settles it', async (t) => {
  const root = project(t, {
    'index.js': "/// #if edition === 'pro'\nmodule.exports = 'NAME';\n/// #endif\n",
  });
  const named = (NAME) => ({ text: { NAME } });
  const config = { dimensions: { brand: { acme: named('Acme') }, edition: { free: {}, pro: named('Pro') } } };
  const { exports, warnings } = await buildVariant(root, config, 'acme-pro');
  t.is(exports, 'Pro');
  t.regex(warnings.join(), /brand=acme and edition=pro give text\.NAME different values/);
  const combinations = [{ when: { edition: 'pro' }, ...named('Acme Pro') }];
  const settled = await buildVariant(root, { ...config, combinations }, 'acme-pro');
  t.deepEqual([settled.exports, settled.warnings], ['Acme Pro', []]);
});

test('check names many variants briefly, and lists them all in JSON', async (t) => {
  const failing = (condition) => `// #if ${condition}\n// #error No.\n// #endif\n`;
  const root = projectWith(
    t,
    { dimensions: { brand: valuesOf(10), edition: { free: {}, pro: {} }, target: { web: {}, ios: {} } } },
    {
      'a.js': failing("edition === 'free'"),
      'b.js': failing("brand < 'v2' && target === 'ios'"),
      'c.js': failing("brand !== 'v3'"),
      'd.js': failing("brand === 'v0' || edition === 'pro'"),
      'e.js': failing("brand === 'v0' && edition === 'pro' && target === 'ios'"),
      'f.js': failing('true'),
    },
  );
  t.deepEqual((await command(root, 'check')).stdout.match(/\[.*\]$/gm), [
    '[edition=free]',
    '[brand=v0|v1 target=ios]',
    '[brand!=v3]',
    '[brand=v0, edition=pro]',
    '[v0-pro-ios]',
    '[all 40 variants]',
  ]);
  t.is(JSON.parse((await command(root, 'check --json')).stdout).findings[0].variants.length, 20);
});

test('the command says that it took the default', async (t) => {
  const root = projectWith(t, { dimensions, defaultVariant: 'beta-pro' }, { 'a.js': '' });
  t.regex((await command(root, 'show a.js')).stderr, /"beta-pro", the defaultVariant/);
  t.is((await command(root, 'show a.js --variant beta-pro')).stderr, '');
});

test('an editor completes and checks the names in skip and when', (t) => {
  const source = `import { defineVariants, type VariantsConfig } from 'variant-loaders';
const dimensions = { brand: { acme: {}, beta: { owns: ['b'] } }, api: { 1: {}, 2: {} } };
defineVariants({ dimensions, skip: [{ brand: ['acme', 'beta'], api: '1' }], combinations: [{ when: { brand: 'acme' } }] });
defineVariants({ variants: { a: {} } }).variants.a;
const loose: VariantsConfig = { dimensions, skip: [{ any: 'thing' }] }; defineVariants(loose);
defineVariants({ dimensions, skip: [{ brand: 'acne' }] }); // wrong
defineVariants({ dimensions, skip: [{ brnad: 'acme' }] }); // wrong
defineVariants({ dimensions, combinations: [{ when: { api: ['3'] } }] }); // wrong
defineVariants({ dimensions: { brand: { acme: { owns: [], overlay: [] } } } }); // wrong
defineVariants({ dimensions: { brand: { acme: { swaps: [{ request: 'a', to: ({ issuer }) => issuer }] } } }, skip: [{ brand: 'b' }] }); // wrong
`;
  const file = path.join(project(t, { 'config.ts': source }), 'config.ts');
  const options = {
    strict: true,
    module: ts.ModuleKind.Node16,
    skipLibCheck: true,
    types: [],
    lib: ['lib.es2022.d.ts'],
  };
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCompilationSettings: () => options,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '0',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(ts.sys.readFile(name) ?? ''),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const lineOf = ({ start }) => source.slice(0, start).split('\n').length;
  t.deepEqual(service.getSemanticDiagnostics(file).map(lineOf), [6, 7, 8, 9, 10]);
  const { entries } = service.getCompletionsAtPosition(file, source.indexOf("when: { brand: '") + 16, {});
  t.deepEqual(entries.map(({ name }) => name).sort(), ['acme', 'beta']);
});
