// `text` through the compilers that only this package has.
const assert = require('node:assert/strict');
const test = require('ava').default;
const fc = require('fast-check');
const { replaceStrings } = require('../..');
const { forAll } = require('../helpers/properties');
const { run } = require('../helpers/readers');

const PARTS = [...'\'"`\\<>&{}$@;() \n\ta欢', '{{ 1 }}', '@if (a) {', '&amp;', '</p>', '  '];
const texts = fc.array(fc.constantFrom(...PARTS), { maxLength: 5 }).map((parts) => parts.join(''));

const arrives = (t, file, source, read) =>
  forAll(t, texts, 100, async (value) => {
    const result = replaceStrings(source, { text: { KEY: value } }, file);
    assert.equal(await read(result), value, result);
  });

/** What Angular would show for an expression that has only literals. */
function evaluate(node) {
  if (typeof node === 'string') return node;
  if (node.ast) return evaluate(node.ast);
  if (!node.strings) return node.value;
  return node.strings.map((text, index) => text + (node.expressions[index]?.value ?? '')).join('');
}

async function angular(template) {
  const { nodes, errors } = (await import('@angular/compiler')).parseTemplate(template, 'a.html');
  assert.deepEqual(errors ?? [], []);
  const [{ branches, attributes, inputs, children }] = nodes;
  if (branches) return evaluate(branches[0].expression);
  return [...attributes, ...inputs, ...children].map(({ value }) => evaluate(value)).join('');
}

for (const source of [
  '<p>KEY</p>',
  '<p title="KEY"></p>',
  '<p [title]="KEY"></p>',
  "<p>{{ 'KEY' }}</p>",
  "@if ('KEY') {}",
]) {
  test(`any text arrives as itself in Angular's ${source}`, (t) =>
    arrives(t, 'a.component.html', source, angular));
}

test("any text arrives as itself in a component's inline template", (t) =>
  arrives(t, 'a.ts', 'return Component({ template: `<p>KEY</p>` })', (source) =>
    angular(run(source, { Component: ({ template }) => template })),
  ));

const h = (_, props, ...children) => props?.title ?? children.join('');
const compilers = {
  esbuild: (source) => require('esbuild').transformSync(source, { loader: 'jsx', jsxFactory: 'h' }).code,
  SWC: (source) =>
    require('@swc/core').transformSync(source, {
      jsc: { parser: { jsx: true, syntax: 'ecmascript' }, transform: { react: { pragma: 'h' } } },
    }).code,
};

for (const [name, compile] of Object.entries(compilers)) {
  for (const source of ['<p>KEY</p>', '<p title="KEY" />']) {
    test(`any text arrives as itself in ${source} through ${name}`, (t) =>
      arrives(
        t,
        'a.jsx',
        `take(${source})`,
        (result) => new Promise((take) => run(compile(result), { h, take })),
      ));
  }
}
