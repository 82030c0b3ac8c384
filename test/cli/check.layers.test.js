const test = require('ava').default;
const { command, projectWith } = require('../helpers/command');
const { readFiles, writeFiles } = require('../helpers/project');

const target = { web: { suffixes: ['.web'] }, ios: { suffixes: ['.native', '.ios'] } };
const brand = { plain: {}, acme: { overlays: [{ from: 'src', to: 'acme' }] } };
const block = (condition, body = 'a();') => `// #if ${condition}\n${body}\n// #endif\n`;
const importing = (...names) => names.map((name) => `import './${name}';\n`).join('');

function finds(title, config, files, ...expected) {
  test(title, async (t) => {
    const { stdout, stderr } = await command(projectWith(t, config, files), 'check');
    const lines = stdout.split('\n').filter((line) => /^\S+:\d+:\d+ /.test(line));
    t.is(lines.length, expected.length, stdout + stderr);
    for (const [index, pattern] of expected.entries()) t.regex(lines[index], pattern);
  });
}

finds(
  'an import that one platform has no file for, and one of another platform by name',
  { dimensions: { brand, target } },
  {
    'src/index.ts': importing('pay', 'both', 'both.web'),
    'src/pay.native.ts': '',
    'src/both.ios.ts': '',
    'src/both.web.ts': '',
    'acme/both.ts': importing('both'),
  },
  /^src\/index\.ts:1:9 error: .* Add src\/pay\.web\.ts or src\/pay\.ts, .*\[target=web\]$/,
  /^src\/index\.ts:3:9 error: .*src\/both\.web\.ts, which is only for variants with the suffix \.web.*\[target=ios\]$/,
);

finds(
  'layers that do not do what they were meant to',
  { dimensions: { brand, target: { web: { suffixes: ['.web', '.wide'] }, ios: { suffixes: ['.iso'] } } } },
  {
    'src/index.js': importing('en.json', 'fr.json', 'logo.png', 'look.scss', 'button.js'),
    'src/en.json': '{ "a": 1, "in": { "b": 1, "c": 1, "d": 1, "e": 1 } }',
    'acme/en.json': '{ "in": { "b": 2, "c": 2 } }',
    'src/fr.json': '{ "a": 1, "b": 1, "c": 1, "d": 1 }',
    'acme/fr.json': '{ "a": 2, "b": 2 }',
    'src/logo.png': '',
    'acme/logo.svg': '',
    'src/look.scss': '',
    'src/look.web.css': '',
    'src/button.js': '',
    'src/button.ios.js': '',
    'src/button.web.wide.js': '',
    'acme/button.js': importing('button.css'),
    'acme/button.css': '',
  },
  /^acme\/en\.json:1:1 warning: This file has 2 of the 5 keys of src\/en\.json.*Add src\/en\.json to merge.*\[brand=acme\]$/,
  /^acme\/logo\.svg:1:1 warning: .*its extension is not that of src\/logo\.png\. Make it a \.png file/,
  /^src\/button\.web\.wide\.js:1:1 warning: .*two suffixes.*"\.web\.wide".*\[target=web\]$/,
  /^src\/look\.web\.css:1:1 warning: .*its extension is not that of src\/look\.scss/,
  /warning: No file has the suffix \.iso\. Did you mean \.ios\?$/,
);

finds(
  "an overlay's own route needs no original and no import, and a mistyped one is still named",
  { dimensions: { brand } },
  {
    'src/routes/+page.svelte': '',
    'acme/routes/+page.ts': '',
    'acme/routes/about/+page.svelte': '',
    'src/app/page.tsx': '',
    'acme/app/shop/[id]/page.tsx': '',
    'src/pages/pricing.astro': '',
    'acme/pages/team.astro': '',
    'acme/pages/pricng.astro': '',
  },
  /^acme\/pages\/pricng\.astro:1:1 warning: .*Did you mean pricing\.astro\?/,
);

finds(
  'mistakes in merged layers are named in their own file',
  { dimensions: { brand }, base: { merge: ['src/*.json', 'src/*.yaml', 'src/nowhere/*.json'] } },
  {
    'src/a.json': '{ "title": 1, "b": 1, "c": 1 }',
    'acme/a.json': '{\n"titel": 2 }',
    'src/b.json': '{\n\n"a" }',
    'acme/b.json': '{}',
    'src/c.yaml': '',
  },
  /^acme\/a\.json:2:1 warning: No layer beneath has the key titel\. Did you mean title\?/,
  /^src\/b\.json:3:5 error: This is not JSON.*\[acme\]$/,
  /merge: src\/\*\.yaml matches no JSON file/,
  /merge: src\/nowhere\/\*\.json matches no file/,
);

finds(
  'settings of dimensions that come to nothing',
  {
    dimensions: {
      brand: { acme: { text: { NAME: 'a' }, owns: ['brands/acem/**'] }, beta: {} },
      edition: { free: {}, pro: { text: { NAME: 'b' }, owns: ['src/pay.js'] } },
      target,
    },
    skip: [{ brand: 'beta', edition: 'free' }],
    combinations: [{ when: { brand: 'beta', edition: 'free' } }],
  },
  { 'src/a.js': "'NAME'", 'src/pay.js': '', 'src/pay.ios.js': '' },
  /brand=acme and edition=pro give text\.NAME different values.*\[brand=acme edition=pro\]$/,
  /owns: brands\/acem\/\*\* matches no file/,
  /src\/pay\.ios\.js is not forbidden, though it stands for src\/pay\.js.*\[acme-free-ios\]$/,
  /combinations\[0\] matches only variants that skip leaves out/,
);

finds(
  'variants are told apart by the value of a key where that matters',
  {
    variants: {
      a: { strings: { NAME: 'aa', N: 'one' } },
      b: { strings: { NAME: 'bb', N: 'class' } },
      c: { strings: { NAME: 'aa', N: 'two' } },
    },
  },
  { 'src/index.js': importing('NAME.js', 'n.js'), 'src/aa.js': '', 'src/n.js': 'f(N);' },
  /^src\/index\.js.* error: This imports \.\/bb\.js.*\[b\]$/,
  /^src\/n\.js.* error: The file does not parse.*\[b\]$/,
);

const values = (count) => Object.fromEntries(Array.from({ length: count }, (_, index) => [`v${index}`, {}]));

async function coverOf(t, config, files, line = 'list --cover --json') {
  const { stdout, stderr } = await command(projectWith(t, config, files), line);
  t.is(stderr, '');
  return JSON.parse(stdout);
}

test('a cover has every branch, overlay file, suffixed file and swap, and little more', async (t) => {
  const dimensions = {
    brand: { ...brand, beta: { swaps: [{ request: 'chat', to: false }] }, ...values(20) },
    edition: { free: {}, pro: {} },
    target,
  };
  const cover = await coverOf(
    t,
    { dimensions },
    {
      'src/index.js': importing('a', 'logo.png') + block("edition === 'pro'") + block("brand === 'v7'"),
      'src/a.web.js': '',
      'src/a.ios.js': '',
      'src/logo.png': '',
      'acme/logo.png': '',
    },
  );
  t.is(cover.length, 3);
  const parts = new Set(cover.flatMap((name) => name.split('-')));
  t.deepEqual([...parts].sort(), ['acme', 'beta', 'free', 'ios', 'pro', 'v7', 'web']);
});

test('a branch or a layer counts only in a variant that imports its file', async (t) => {
  const config = { dimensions: { brand, edition: { free: {}, pro: {} }, target } };
  const cover = await coverOf(t, config, {
    'src/index.js': block("edition === 'pro'", importing('paid', 'logo.png')),
    'src/paid.js': block("target === 'ios'"),
    'src/logo.png': '',
    'acme/logo.png': '',
  });
  for (const pattern of [/-free-/, /-pro-ios/, /-pro-web/, /acme-pro-/])
    t.true(
      cover.some((name) => pattern.test(name)),
      `${pattern} in ${cover}`,
    );
  t.is(cover.length, 3);
});

test('check and run take --cover, and variants that are all alike are covered by one', async (t) => {
  const config = { dimensions: { brand: values(5), edition: { free: {}, pro: {} } } };
  t.deepEqual(await coverOf(t, config, { 'a.js': '' }), ['v0-free']);
  const files = { 'a.js': block("edition === 'pro'") };
  const { variants } = await coverOf(t, config, files, 'check --cover --json');
  t.deepEqual(
    variants.map(({ name }) => name),
    ['v0-free', 'v0-pro'],
  );
  const { stdout } = await command(
    projectWith(t, config, files),
    'run v3-* v4-* --cover -- node -p process.env.VARIANT+"!"',
  );
  t.deepEqual(stdout.match(/\S+(?=!)/g), ['v3-free', 'v3-pro']);
});

test('the tree of export and of run has plain names and merged files', async (t) => {
  const root = projectWith(
    t,
    { dimensions: { brand, target }, base: { merge: ['src/*.json'] } },
    {
      'src/index.js': "console.log(require('./a'), require('./b.ios.js'), require('./en.json'));\n",
      'src/a.js': "module.exports = 'plain';\n",
      'src/a.native.js': "module.exports = 'native';\n",
      'src/a.ios.js': "module.exports = 'ios ' + require('./a');\n",
      'src/a.web.js': "module.exports = 'web';\n",
      'src/b.ios.js': "module.exports = 'b';\n",
      'src/en.json': '{ "a": "old", "b": "old", "c": "old" }\n',
      'src/en.ios.json': '{ "a": "ios" }\n',
      'acme/en.json': '{ "b": "acme" }\n',
    },
  );
  const exported = await command(root, 'export --variant acme-ios --out ../out');
  t.is(exported.status, 0, exported.stderr);
  t.deepEqual(readFiles(`${root}/../out`), {
    'src/a.base.js': "module.exports = 'native';\n",
    'src/a.js': "module.exports = 'ios ' + require('./a.base');\n",
    'src/b.js': "module.exports = 'b';\n",
    'src/en.json': '{ "a": "ios", "b": "acme", "c": "old" }\n',
    'src/index.js': "console.log(require('./a'), require('./b.js'), require('./en.json'));\n",
  });
  const run = async () => (await command(root, 'run acme-ios -- node src/index.js')).stdout;
  t.is(await run(), "ios native b { a: 'ios', b: 'acme', c: 'old' }\n");
  writeFiles(root, {
    'src/en.json': '{ "a": 0, "b": 0, "c": "new" }',
    'src/en.native.json': '{ "c": "native" }',
    'src/a.native.js': null,
  });
  t.is(await run(), "ios plain b { a: 'ios', b: 'acme', c: 'native' }\n");
  t.regex(
    (await command(root, 'show src/en.json --variant plain-ios')).stdout,
    /"a": "ios", "b": 0, "c": "native"/,
  );
});
