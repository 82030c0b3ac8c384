// What check spends on a file: nothing on a plain one, and no more than its size on a huge one.
const test = require('ava').default;
const { command, editions, projectWith } = require('../helpers/command');
const { assertFindings } = require('../helpers/findings');
const { GATED, project } = require('../helpers/project');
const { buildVariant } = require('../helpers/variants');

const EMPTY_BLOCK = '/* #if PRO *//* #endif */';
const forbidPro = { free: { forbid: { files: ['pro/**'] } } };
const finds = (title, ...rest) => test(title, (t) => assertFindings(t, ...rest));

const SPY = "process.on('exit', () => console.error(Object.keys(require.cache).join('\\n')));";
const PARSER = /node_modules.(?:@babel.parser|acorn|parse5|htmlparser2)\b/;

test('a file with no directive and no key is never parsed', async (t) => {
  const config = editions({ free: { ...forbidPro.free, text: { APP_NAME: 'Notes' } } });
  const plain = {
    '../spy.js': SPY,
    'index.ts': "import './view'; class A { #if = 1 } // see #12",
    'view.jsx': "import './a.css'; <a href='#top' />;",
    'a.css': '#top { color: #fff }',
    'page.html': '<a href="#top">Top</a>',
    'pro/a.js': '',
  };
  const loadedBy = async (line, files) =>
    (await command(projectWith(t, config, files), line, { preload: '../spy.js' })).stderr;
  for (const line of ['check', 'export --variant free --out ../out']) {
    t.notRegex(await loadedBy(line, plain), PARSER, line);
    t.regex(await loadedBy(line, { ...plain, 'gated.js': GATED }), PARSER, line);
  }
});

test('nor does a build parse it', async (t) => {
  const config = editions({ free: { text: { APP_NAME: 'Notes' } } });
  const parsesIn = async (source) => {
    const { errors } = await buildVariant(project(t, { 'index.js': source }), config, 'free');
    t.deepEqual(errors, []);
    // webpack has acorn loaded for itself.
    return Object.keys(require.cache).some((file) => PARSER.test(file) && !file.includes('acorn'));
  };
  t.false(await parsesIn("exports.link = '#top';"));
  t.true(await parsesIn("exports.name = 'APP_NAME';"));
});

finds(
  'a script past the limits of the parser is a warning, and its imports are still judged',
  forbidPro,
  {
    'deep.js': `${EMPTY_BLOCK}a = ${'['.repeat(50_000)}${']'.repeat(50_000)};`,
    'long.js': `log('./pro/a');\nimport './pro/a';\n${EMPTY_BLOCK}${'a();'.repeat(500_000)}`,
    'pro/a.js': '',
  },
  /^deep\.js:1:1 warning: .*parser's stack, so its syntax is not checked.* \[free, pro\]$/,
  /^long\.js:1:1 warning: .*over the parsing limit of 2000000 characters.*exclude/,
  /^long\.js:2:9 error: This imports pro\/a\.js, which is forbidden/,
);

finds(
  'a string of many megabytes, such as an inlined font, hides no mistake',
  {},
  {
    'a.css': `a { b: url("data:${'A'.repeat(12e6)}") }\n${EMPTY_BLOCK}\n}`,
    'a.json': `{ "a": "${'A'.repeat(12e6)}"\n,\n${EMPTY_BLOCK}}`,
  },
  /^a\.css:3:1 error: .*closes nothing/,
  /^a\.json:2:1 error: .*no comma after the last member/,
);

finds(
  'floods of what is never closed come to an end',
  {},
  {
    'a.css': EMPTY_BLOCK + 'url(a '.repeat(500_000),
    'b.scss': EMPTY_BLOCK + '/* a '.repeat(500_000),
    'c.json': `${EMPTY_BLOCK}"${'\\"'.repeat(500_000)}`,
  },
  /^c\.json:1:\d+ error: .*Unterminated string/,
);

test('each of thousands of faults in one file has its own line', async (t) => {
  const imports = Array.from({ length: 3000 }, () => "import './pro/a';\n").join('');
  const root = projectWith(t, editions(forbidPro), { 'a.js': `${EMPTY_BLOCK}\n${imports}`, 'pro/a.js': '' });
  const { findings } = JSON.parse((await command(root, 'check --json')).stdout);
  t.deepEqual(
    findings.map(({ line }) => line),
    Array.from({ length: 3000 }, (_, index) => index + 2),
  );
});

test('thousands of faulty files under one barrel are judged by whether it imports them', async (t) => {
  const names = Array.from({ length: 2000 }, (_, index) => `part${index}`);
  const lines = names.map((name) => `import './${name}';\n`);
  const root = projectWith(t, editions(forbidPro), {
    ...Object.fromEntries(names.map((name) => [`${name}/index.js`, "import '../pro/a';"])),
    'index.js': `${lines.slice(500).join('')}/// #if PRO\n${lines.slice(0, 500).join('')}/// #endif\n`,
    'pro/a.js': '',
  });
  const { findings } = JSON.parse((await command(root, 'check --json')).stdout);
  const count = (wanted) => findings.filter(({ severity }) => severity === wanted).length;
  t.deepEqual([count('error'), count('warning')], [1500, 500]);
});

finds(
  'a generated file outside include is judged only if the sources import it',
  { include: 'src', ...forbidPro },
  {
    'src/index.js': "import '../build/used';",
    'build/used.js': "import '../pro/a';",
    'dist/main.js': "import '../pro/a'; import '../src/gone';",
    'pro/a.js': '',
  },
  /^build\/used\.js:1:9 error: This imports pro\/a\.js, which is forbidden/,
);
