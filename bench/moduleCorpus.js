// The corpus as ES modules, for the hosts that are made for them.
const fs = require('node:fs');
const path = require('node:path');
const { KEYS } = require('./corpus');

const SOURCES = { lodash: 'lodash-es', highlight: 'highlight.js/es/languages' };

/** Each addition goes into every twentieth file. */
const ADDITIONS = [
  () => "// #if TIER === 0\nglobalThis.tier = 'free';\n// #else\nglobalThis.tier = 'paid';\n// #endif\n",
  () => '// #if !MINIMAL\nglobalThis.loaded = true;\n// #endif\n',
  (index) => `globalThis.text = '${KEYS[index % KEYS.length]} and ${KEYS[(index + 7) % KEYS.length]}';\n`,
];

function publishedFiles() {
  return Object.entries(SOURCES).flatMap(([name, request]) => {
    const folder = path.join(__dirname, '../node_modules', request);
    // highlight.js has a deprecated `a.js.js` for each `a.js`.
    const files = fs.readdirSync(folder).filter((file) => /(?<!\.js)\.js$/.test(file));
    const texts = files
      .sort()
      .map((file) => [`${name}/${file}`, fs.readFileSync(path.join(folder, file), 'utf8')]);
    // The peer takes such a comment for a directive, and fails.
    return texts.filter(([, text]) => !/#\s?(?:include|define)\b/.test(text));
  });
}

/** The published files, `copies` times over, with an overlay and a paid file. For `writeProject`. */
function manyModules(copies) {
  const published = publishedFiles().map(([name, text], index) => [
    name,
    `${text}\n${ADDITIONS[(index % 20) / 5]?.(Math.floor(index / 20)) ?? ''}`,
  ]);
  const modules = Array.from({ length: copies }, (_, copy) =>
    published.map(([name, text]) => [`copy${copy}/${name}`, text]),
  ).flat();
  const overlay = modules
    .filter((_, index) => index % 100 === 2)
    .map(([name, text]) => [`../brand/${name}`, text]);
  const entry = [
    ...modules.map(([name], index) => `import * as module${index} from './${name}';`),
    "// #if TIER > 0\nimport './paid.js';\n// #endif",
    `globalThis.all = [${modules.map((_, index) => `module${index}`)}];\n`,
  ];
  return [
    ...modules,
    ...overlay,
    ['index.js', entry.join('\n')],
    ['paid.js', 'globalThis.isPaid = true;\n'],
    ['../index.html', '<script type="module" src="/src/index.js"></script>\n'],
  ];
}

module.exports = { manyModules };
