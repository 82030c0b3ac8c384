const test = require('ava').default;
const { command, editions, projectWith } = require('../helpers/command');
const { GATED, project } = require('../helpers/project');

/** The lines of findings for a project that has `files` beside one sound file. */
async function findingsOf(t, config, files) {
  const { stdout, stderr } = await command(
    projectWith(t, editions(config), { 'gated.js': GATED, ...files }),
    'check',
  );
  t.is(stderr, '');
  return stdout.split('\n').filter((line) => /^\S+:\d+:\d+ /.test(line));
}

function finds(title, config, files, ...expected) {
  test(title, async (t) => {
    const lines = await findingsOf(t, config, files);
    t.is(lines.length, expected.length, lines.join('\n'));
    for (const [index, pattern] of expected.entries()) t.regex(lines[index], pattern);
  });
}

const block = (condition, body = 'a();') => `// #if ${condition}\n${body}\n// #endif\n`;
const forbidPro = { free: { forbid: { files: ['pro/**'] } } };
const acme = { pro: { overlays: [{ from: 'src', to: 'acme' }] } };

finds(
  'a malformed directive is one finding for all variants',
  {},
  { 'a.css': '\n/* #if PRO */' },
  /^a\.css:2:4 error: #if is never closed.* \[free, pro\]$/,
);
finds(
  'an undefined name gets a suggestion',
  {},
  { 'a.js': block('PRP') },
  /^a\.js:1:8 error: PRP is not defined\. Did you mean PRO\?/,
);
finds(
  'a name that one variant lacks names that variant',
  { pro: { variables: { PRO: true, BETA: true } } },
  { 'a.js': block('BETA') },
  /BETA is not defined.* \[free\]$/,
);
finds(
  'conditions that no variant evaluates are checked too',
  {},
  { 'a.js': block('PRO || !PRO || TYPO'), 'b.js': block('PRO', block('!PRO', block('1 +'))) },
  /^a\.js:1:23 error: TYPO is not defined/,
  /^b\.js:2:4 warning: No variant takes/,
  /^b\.js:3:\d+ error: The condition is not a JavaScript expression/,
);
finds('a name that is tested for may be missing', {}, { 'a.js': block('!defined(X) || X > 1') });
finds(
  'onUndefined is honoured',
  { base: { ifdef: { onUndefined: 'warn' } } },
  { 'a.js': block('!X') },
  /^a\.js:1:9 warning: X is not/,
);
finds(
  '#error fails the variants that reach it',
  {},
  { 'a.js': block('!PRO', '// #error No.') },
  /^a\.js:2:4 error: #error No\. \[free\]$/,
);

for (const [file, source, place] of [
  ['a.js', `if (a) {\n${block('PRO', '}')}`, '5:1'],
  ['a.ts', `const a: number = 1;\n${block('!PRO', 'const a = 2;')}`, '3:7'],
  ['a.tsx', 'const a = <p>{/* #if PRO */}<b>{/* #endif */}x</b></p>;', '1:51'],
]) {
  finds(
    `${file} does not parse in one variant`,
    {},
    { [file]: source },
    new RegExp(`^${file}:${place} error: The file does not parse.* \\[free\\]$`),
  );
}
finds(
  'a place is that of the source, whatever strings came before it',
  { base: { strings: { NAME: 'a much longer\n\ntext', BAD: ')' } } },
  { 'a.js': 'f(`NAME`); BAD;' },
  /^a\.js:1:12 error: The file does not parse/,
);
finds(
  'current syntax parses',
  {},
  {
    'a.ts': block(
      'PRO',
      '@sealed export class A { accessor x = <T,>(y: T) => y satisfies T; }\nawait using r = f();',
    ),
    'b.jsx': block('PRO', "import a from './a.json' with { type: 'json' }; export default <>{a?.b}</>;"),
    'c.cjs': block('PRO', 'if (a) return;'),
  },
);

for (const [file, source] of [
  ['static.js', "import a from './pro/a';"],
  ['reexport.ts', "export * from './pro/a.js';"],
  ['folder.js', "require('./pro');"],
  ['lazy.js', 'import(`./pro/a`);'],
  ['query.js', "import a from 'raw-loader!./pro/a?x';"],
  ['worker.js', "new Worker(new URL('./pro/a.ts', import.meta.url));"],
  ['partial.scss', "@use 'pro/theme';"],
  ['image.css', 'a { b: url(pro/a.png?x); }'],
]) {
  const pro = { 'pro/a.ts': '', 'pro/index.js': "import './a';", 'pro/_theme.scss': '', 'pro/a.png': '' };
  finds(
    `a forbidden import in ${file}`,
    forbidPro,
    { [file]: source, ...pro },
    new RegExp(`^${file}:1:\\d+ error: This imports pro/.* forbidden.* \\[free\\]$`),
  );
}
finds('a forbidden path in a dead branch, a comment or a string is no import', forbidPro, {
  'a.js': `${block('PRO', "import './pro/a';")}// import './pro/a';\nlog('./pro/a');`,
  'a.scss': "// @use 'pro/a.js';\n/* url(pro/a.js) */",
  'pro/a.js': '',
});
finds(
  'an import of types is a warning',
  forbidPro,
  { 'a.ts': "import type { A } from './pro/a';", 'pro/a.ts': '' },
  /^a\.ts:1:\d+ warning: This imports types/,
);
finds(
  'a forbidden file is not checked for the variant that forbids it',
  { ...forbidPro, pro: { variables: { PRO: true, X: true } } },
  { 'pro/a.js': block('X') },
);
for (const [how, settings] of Object.entries({
  files: { files: { 'pro/a.js': 'stubs/a.js' } },
  'a file swap': { swaps: [{ file: 'pro/a.js', to: 'stubs/a.js' }] },
  'a request swap': { swaps: [{ request: './pro/a', to: false }] },
  'an overlay': { overlays: [{ from: 'pro', to: 'stubs' }] },
})) {
  const files = { 'a.js': "import './pro/a';", 'pro/a.js': '', 'stubs/a.js': '' };
  finds(
    `a forbidden file that is replaced by ${how} may be imported`,
    { free: { ...forbidPro.free, ...settings } },
    files,
  );
}
finds(
  "a replacement's imports start at its original",
  { free: { ...forbidPro.free, files: { 'a.js': 'far/away.js' } } },
  { 'a.js': '', 'far/away.js': "import './pro/a';", 'pro/a.js': '' },
  /^far\/away\.js:1:9 error: This imports pro\/a\.js/,
);

for (const [what, pro, message] of [
  ['file', { files: { 'gated.js': '[name].pro.js' } }, 'replacement gated.pro.js does not exist'],
  [
    'swap target',
    { swaps: [{ file: 'other.js', to: 'mocks/api.js' }] },
    'replacement mocks/api.js is neither',
  ],
  ['overlay', { overlays: [{ from: 'src', to: 'acme' }] }, 'overlay acme does not exist'],
]) {
  const pattern = new RegExp(`^variants.config.json:\\d\\d:\\d+ error: The ${message}.* \\[pro\\]$`);
  finds(
    `a missing ${what}`,
    { pro },
    { 'other.js': `${GATED}// #if !PRO\n// #endif` },
    ...(what === 'file' ? [/^gated\.js:2:5 warning/] : []),
    pattern,
  );
}
finds(
  'a swap may lead to a package or to Node',
  { pro: { swaps: ['variant-loaders', 'node:path', 'fs'].map((to) => ({ request: 'x', to })) } },
  {},
);

finds(
  'only the outermost branch that no variant takes is a warning',
  {},
  { 'a.js': `// #if PRO\n// #elif !PRO\n// #else\n${block('PRO')}// #endif\n` },
  /^a\.js:3:4 warning: No variant takes this #else branch/,
);
finds(
  'a branch that raises an error, or that the environment decides, is meant to be idle',
  {},
  {
    'a.js': block('PRO === undefined', '// #error Set PRO.') + block('process.env.NEVER_SET'),
  },
);
finds(
  'a variable, a string and a pattern that nothing uses are warnings',
  { base: { variables: { OLD: 1 }, strings: { GONE: '' } }, free: { forbid: { files: ['rpo/**'] } } },
  {},
  /^variants\.config\.json:\d+:\d+ warning: forbid\.files: rpo\/\*\* matches no file/,
  /warning: No condition reads the variable OLD/,
  /warning: No file holds the string GONE/,
);
finds(
  'an overlay file that covers nothing',
  acme,
  { 'src/logo.svg': '', 'acme/lgoo.svg': '' },
  /^acme\/lgoo\.svg:1:1 warning: .*covers nothing.*Did you mean logo\.svg\? \[pro\]$/,
);
finds('an overlay may add a file to a folder that the build copies', acme, {
  'webpack.config.js': "module.exports = { plugins: [new Copy({ patterns: [{ from: 'src/_locales' }] })] };",
  'src/_locales/en/messages.json': '{}',
  'acme/_locales/fr/messages.json': '{}',
});
finds(
  'an entry that is joined from its folder does not make that folder a copied one',
  acme,
  {
    'webpack.config.js': "module.exports = { entry: path.join(__dirname, 'src', 'index.js') };",
    'src/index.js': '',
    'acme/forgotten.js': '',
  },
  /^acme\/forgotten\.js:1:1 warning: .*covers nothing/,
);
finds('an overlay file may have another extension, or be imported', acme, {
  'src/a.js': '',
  'acme/a.ts': "import './helper';",
  'acme/helper.ts': '',
});
finds(
  'ignored files, packages and binaries are not read as source',
  {},
  {
    '.gitignore': 'dist/\n',
    'dist/a.js': block('X'),
    'node_modules/a/a.js': block('X'),
    'a.bin': `\0${block('X')}`,
  },
);
finds(
  'UTF-16, a BOM and CRLF keep their places',
  {},
  {
    'a.js': Buffer.from(`\uFEFFa;\r\n${block('X')}`, 'utf16le'),
    'b.js': `\uFEFF${block('X')}`,
  },
  /^a\.js:2:8 error: X is/,
  /^b\.js:1:8 error: X is/,
);

for (const [source, message] of [
  ['/// #ifdef PRO\n/// #endif', /even where it is false\. Did you mean #if PRO\?/],
  ['/// #ifndef POR\n/// #endif', /No variant defines POR\. Did you mean PRO\?/],
  ['/// # if PRO\n/// # endif', /:2:1 warning: This is not a directive/],
  ['//// #if PRO\n//// #endif', /:2:1 warning: This is not a directive/],
  ['/// if PRO\n/// endif', /:2:1 warning: This is not a directive/],
  [
    `${block('PRO', 'const a = 1;')}export { a };`,
    /error: The file does not parse: Export 'a' is not defined/,
  ],
]) {
  finds(`a slip: ${JSON.stringify(source)}`, {}, { 'a.js': source }, message);
}
finds(
  "a typo in an overlay's from is blamed on the config",
  { pro: { overlays: [{ from: 'scr', to: 'acme' }] } },
  { 'acme/a.js': '' },
  /^variants\.config\.json.*scr does not exist\. Correct from/,
);
finds(
  'a swap of a file that does not exist',
  { pro: { swaps: [{ file: 'indx.js', to: false }] } },
  {},
  /swaps: indx\.js matches no file/,
);

const SAMPLE = { 'src/a.js': GATED, 'src/b.js': '', 'acme/b.js': '', 'src/c.js': block('PRO === 1') };

test('the table counts files changed, lines dropped and files swapped', async (t) => {
  const { stdout } = await command(projectWith(t, editions(acme), SAMPLE), 'check');
  t.regex(
    stdout,
    /^variant +files changed +lines dropped +files swapped\nfree +2 +6 +0\npro +2 +5 +1\n\n0 errors and 1 warning in 4 files/m,
  );
});

test('--json gives the same, with a version', async (t) => {
  const { stdout } = await command(projectWith(t, editions(acme), SAMPLE), 'check --json');
  const message = 'No variant takes this #if branch. Remove it, or add a variant that does.';
  t.deepEqual(JSON.parse(stdout), {
    version: 1,
    findings: [{ severity: 'warning', file: 'src/c.js', line: 1, column: 4, message, variants: [] }],
    variants: [
      { name: 'free', filesChanged: 2, linesDropped: 6, filesSwapped: 0 },
      { name: 'pro', filesChanged: 2, linesDropped: 5, filesSwapped: 1 },
    ],
  });
});

test('errors exit with 1, and warnings only under --strict', async (t) => {
  const statusOf = async (source, line) =>
    (await command(projectWith(t, editions(), { 'a.js': source }), line)).status;
  t.is(await statusOf(GATED, 'check --strict'), 0);
  t.is(await statusOf(block('PRO === 1'), 'check'), 0);
  t.is(await statusOf(block('PRO === 1'), 'check --strict'), 1);
  t.is(await statusOf(block('X'), 'check --json'), 1);
});

test('each file is read once for all variants', async (t) => {
  const spy = `const fs = require('fs'), read = fs.readFileSync;
    fs.readFileSync = (file, ...rest) => (/app.src./.test(file) && console.error(require('path').basename(file)), read(file, ...rest));`;
  const root = projectWith(t, editions({ include: 'src', ...forbidPro }), {
    'src/a.js': GATED,
    'src/b.js': "import './a';",
    'spy.js': spy,
  });
  t.is((await command(root, 'check', { preload: './spy.js' })).stderr, 'a.js\nb.js\n');
});

test('a swap may be a function', async (t) => {
  const free =
    "{ forbid: { files: ['*.dev.js'] }, swaps: [{ file: /dev/, to: ({ file }) => file.replace('.dev.', '.prod.') }] }";
  const files = { 'a.js': "import './log.dev';", 'log.dev.js': '', 'log.prod.js': '' };
  const root = project(t, {
    'variants.config.js': `module.exports = { variants: { free: ${free} } };`,
    ...files,
  });
  t.regex((await command(root, 'check --strict')).stdout, /free +0 +0 +1\n\n0 errors and 0 warnings/);
});
