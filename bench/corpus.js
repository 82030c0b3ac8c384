// Makes projects of published code, with directives and placeholders added.
const fs = require('node:fs');
const path = require('node:path');

const packageRoot = path.join(__dirname, '..');
const SOURCES = { lodash: 'lodash', highlight: 'highlight.js/lib/languages' };
const KEYS = `APP_NAME APP_VERSION BUILD_DATE COMMIT_HASH SUPPORT_EMAIL BRAND_COLOR DOCS_URL RELEASE_CHANNEL
  __API_URL__ __CDN_HOST__ __SENTRY_DSN__ __LOCALE__ __DEV_SERVER__ __TRACKING_ID__ companyName productTitle
  termsOfService legacyEndpoint stagingBucket featureFlagsUrl`.split(/\s+/);

const STRINGS = Object.fromEntries(KEYS.map((key) => [key, 'text']));

/** No two variants in a row take the same branch. */
const DIFFERING = `
/// #if TIER === 0
exports.tier = 'free';
/// #elif TIER === 1
exports.tier = 'basic';
/// #elif TIER === (MOBILE ? 3 : 2)
exports.tier = 'pro';
/// #else
exports.tier = 'other';
/// #endif
`;
const COMMON = `
/// #if !MINIMAL
exports.loaded = true;
/// #endif
`;

/** Each addition goes into every twentieth file. */
const ADDITIONS = [
  () => DIFFERING,
  () => COMMON,
  (index) => `\nexports.text = '${KEYS[index % KEYS.length]} and ${KEYS[(index + 7) % KEYS.length]}';\n`,
  () => '\nexports.file = __filename;\n',
];

const variablesOf = (variant) => ({ TIER: variant % 4, MOBILE: variant >= 4, MINIMAL: false });

function publishedFiles() {
  return Object.entries(SOURCES).flatMap(([name, request]) => {
    const folder = path.join(packageRoot, 'node_modules', request);
    const files = fs.readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.js'));
    return files
      .sort()
      .map((file) => [path.join(name, file), fs.readFileSync(path.join(folder, file), 'utf8')]);
  });
}

const withAdditions = (files) =>
  files.map(([name, text], index) => [
    name,
    text + (ADDITIONS[(index % 20) / 5]?.(Math.floor(index / 20)) ?? ''),
  ]);

/** The published files, `copies` times over, with a stylesheet, a few replacements, an overlay and a paid file. */
function manyFiles(copies) {
  const published = withAdditions(publishedFiles());
  const modules = Array.from({ length: copies }, (_, copy) =>
    published.map(([name, text]) => [path.join(`copy${copy}`, name), text]),
  ).flat();
  const replacements = modules
    .filter((_, index) => index % 100 === 1)
    .map(([name, text]) => [name.replace(/js$/, 'pro.js'), text]);
  const overlay = modules
    .filter((_, index) => index % 100 === 2)
    .map(([name, text]) => [path.join('../brand', name), text]);
  const entry = modules.map(([name]) => `require(${JSON.stringify(`./${name}`)});\n`).join('');
  return [
    ...modules,
    ...replacements,
    ...overlay,
    ['index.js', `${entry}require('./style.scss');\n/// #if TIER > 0\nrequire('./paid.js');\n/// #endif\n`],
    ['paid.js', 'exports.isPaid = true;\n'],
    ['style.scss', 'a { color: red; }\n'],
  ];
}

/** The first 400 published files as one file, `copies` times over. */
function oneFile(copies) {
  const parts = withAdditions(publishedFiles().slice(0, 400)).map(
    ([, text]) => `(function (require) {\n${text}\n});\n`,
  );
  return [['index.js', parts.join('').repeat(copies)]];
}

function configOf(count, more = {}) {
  const variants = Array.from({ length: count }, (_, index) => [
    `v${index}`,
    { variables: variablesOf(index), forbid: index % 4 === 0 ? { files: ['src/paid.js'] } : undefined },
  ]);
  return { include: 'src', base: { strings: STRINGS, ...more }, variants: Object.fromEntries(variants) };
}

const CONFIGS = Object.entries({
  'variants.config.json': configOf(8),
  'four.json': configOf(4),
  'thirty-two.json': configOf(32),
  'overlay.json': configOf(8, { overlays: [{ from: 'src', to: 'brand' }] }),
}).map(([name, config]) => [`../${name}`, JSON.stringify(config)]);

function writeProject(root, files) {
  // webpack distrusts its cache for files that changed just before a build.
  const past = new Date(Date.now() - 60_000);
  for (const [name, text] of [...files, ...CONFIGS, ['../.gitignore', 'cache\ndist\n']]) {
    const file = path.join(root, 'src', name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  }
  for (const name of ['.', ...fs.readdirSync(root, { recursive: true })])
    fs.utimesSync(path.join(root, name), past, past);
  return {
    root,
    files: files.length,
    bytes: files.reduce((sum, [, text]) => sum + Buffer.byteLength(text), 0),
  };
}

module.exports = { KEYS, manyFiles, oneFile, STRINGS, variablesOf, writeProject };
