const assert = require('node:assert/strict');
const path = require('node:path');
const test = require('ava').default;
const fc = require('fast-check');
const { openVariant } = require('variant-loaders');
const { project } = require('../helpers/project');
const { forAll } = require('../helpers/properties');
const { buildVariant } = require('../helpers/variants');

const NAMES = ['a.js', 'b.js', 'parts/c.js', 'parts/d.css', 'e.html', 'f.txt'];
const COMMENTS = { js: ['/// ', ''], css: ['/* ', ' */'], html: ['<!-- ', ' -->'], txt: ['# ', ''] };

const line = fc.constantFrom('plain', 'KEY', 'OTHER KEY', 'é 升级', 'if PRO', 'if !PRO', 'else');
const layer = fc.dictionary(fc.constantFrom(...NAMES), fc.array(line, { maxLength: 4 }));
const generated = fc.record({
  base: layer,
  first: layer,
  second: layer,
  overlays: fc.shuffledSubarray(['first', 'second']),
  replaced: fc.subarray(NAMES, { maxLength: 2 }),
  swapped: fc.subarray(NAMES, { maxLength: 2 }),
  strings: fc.constantFrom({}, { KEY: 'value' }, { KEY: 'OTHER', OTHER: 'KEY KEY' }),
  PRO: fc.boolean(),
  lineEnd: fc.constantFrom('\n', '\r\n'),
});

function sourceOf(file, lines, lineEnd) {
  const [open, close] = COMMENTS[path.extname(file).slice(1)];
  const [directive, text] = [(word) => `${open}#${word}${close}`, (words) => `"${words} in ${file}";`];
  const expand = (kind) => {
    if (kind === 'else')
      return [directive('if PRO'), text('then KEY'), directive('else'), text('else'), directive('endif')];
    return kind.startsWith('if') ? [directive(kind), text('inside KEY'), directive('endif')] : text(kind);
  };
  return [text('top'), ...lines.flatMap(expand)].join(lineEnd);
}

test('the view reads what webpack hands to the next loader', (t) =>
  forAll(t, generated, 25, async ({ overlays, replaced, swapped, strings, PRO, lineEnd, ...layers }) => {
    const spare = Object.fromEntries(NAMES.map((name) => [name, ['KEY', 'else']]));
    const folders = {
      src: layers.base,
      first: layers.first,
      second: layers.second,
      replacements: spare,
      targets: spare,
    };
    const files = Object.entries(folders).flatMap(([folder, content]) => [
      [`${folder}/.keep`, ''],
      ...Object.entries(content).map(([name, lines]) => [
        `${folder}/${name}`,
        sourceOf(`${folder}/${name}`, lines, lineEnd),
      ]),
    ]);
    const names = NAMES.filter((name) => ['src', ...overlays].some((folder) => name in folders[folder]));
    const root = project(t, {
      ...Object.fromEntries(files),
      'index.js': `module.exports = [${names.map((name) => `require('./src/${name}')`)}];`,
      'next.js': 'module.exports = (source) => `module.exports = ${JSON.stringify(source)}`;',
    });
    const only = {
      variables: { PRO },
      strings,
      overlays: overlays.map((to) => ({ from: 'src', to })),
      files: Object.fromEntries(replaced.map((name) => [`{src,second}/${name}`, `replacements/${name}`])),
      swaps: swapped.map((name) => ({ file: `src/${name}`, to: `./targets/${name}` })),
    };
    const config = { variants: { only } };
    const rules = [{ exclude: /index\.js$/, type: 'javascript/auto', loader: path.join(root, 'next.js') }];
    const { exports } = await buildVariant(root, config, 'only', { rules });
    const view = openVariant({ config, variant: 'only', context: root });
    assert.deepEqual(
      exports,
      names.map((name) => view.observe({ warning: () => {} }, () => view.read(`src/${name}`)).toString()),
    );
  }));
