const assert = require('node:assert/strict');
const vm = require('node:vm');
const test = require('ava').default;
const fc = require('fast-check');
const { preprocess, replaceStrings, VariantError } = require('variant-loaders');
const { forAll } = require('../helpers/properties');

const variables = {
  T: true,
  F: false,
  N: 3,
  Z: 0,
  S: 'pro',
  E: '',
  U: undefined,
  L: ['a', 3],
  O: { a: { b: 1 }, n: null },
};
const joined = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((all) => all.join(''));
const oneOf = (text) => fc.constantFrom(...text.split(' '));

const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    oneOf(
      `${Object.keys(variables).join(' ')} 0 1 2.5 0x10 '' '3' "pro" null undefined NaN true [] O.a O.n O.x`,
    ),
    joined(
      tie('condition'),
      ' ',
      oneOf('&& || ?? == != === !== < <= > >= + - * / % ** & | ^ << >> >>> in ,'),
      ' ',
      tie('condition'),
    ),
    joined(oneOf('! - + ~ typeof void'), ' ', tie('condition')),
    joined('(', tie('condition'), ')', fc.constantFrom('', '.length', '?.a', '?.a.b', '[0]', '?.toString()')),
    joined(tie('condition'), ' ? ', tie('condition'), ' : ', tie('condition')),
    joined(oneOf('L.includes S.startsWith S.indexOf /^p|3/.test [1,2].join'), '((', tie('condition'), '))'),
    joined('`a${', tie('condition'), '}`'),
  ),
}));

test("conditions agree with JavaScript's own evaluation", (t) => {
  const context = vm.createContext({ ...variables });
  return forAll(t, condition, 3000, (text) => {
    let expected;
    try {
      expected = vm.runInContext(`(${text})`, context);
    } catch {
      return assert.throws(() => preprocess(`// #if ${text}\n// #endif`, { variables }), VariantError);
    }
    const seen = [];
    const see = (value) => seen.push(value);
    const kept = preprocess(`// #if ${text}\nx\n// #endif\n// #if see((${text}))\n// #endif`, {
      ...variables,
      see,
    });
    assert.equal(kept.includes('x'), Boolean(expected));
    assert.deepEqual(structuredClone(seen), structuredClone([expected]));
  });
});

const lineEnd = fc.constantFrom('\n', '\r\n', '\r');
const style = fc.oneof(
  fc.tuple(oneOf('// /// #'), lineEnd).map(
    ([opener, end]) =>
      (body) =>
        `${end}${opener} #${body}${end}`,
  ),
  fc.constantFrom(
    (body) => `/* #${body} */`,
    (body) => ` <!--#${body}--> `,
  ),
);
const { pieces } = fc.letrec((tie) => ({
  pieces: fc.array(tie('piece'), { maxLength: 3 }),
  piece: fc.oneof(
    { maxDepth: 4 },
    fc.string({ unit: fc.constantFrom('q', 'é', '😀', ' ', '\t', '\n', '\r\n', '"', '$', '\\') }),
    fc.record({
      style,
      branches: fc.array(fc.tuple(fc.boolean(), tie('pieces')), { minLength: 1, maxLength: 3 }),
      otherwise: fc.option(tie('pieces')),
    }),
  ),
}));

/** Spans of a document, each with whether it must survive. */
function spansOf(items, isLive) {
  return items.flatMap((item) => {
    if (typeof item === 'string') return [[item, isLive]];
    const all = item.otherwise ? [...item.branches, ['else', item.otherwise]] : item.branches;
    const taken = all.findIndex(([holds]) => holds);
    const branches = all.flatMap(([holds, inner], index) => {
      const directive = holds === 'else' ? 'else' : `${index === 0 ? 'if' : 'elif'} ${holds ? 'T' : 'F'}`;
      return [[item.style(directive), false], ...spansOf(inner, isLive && index === taken)];
    });
    return [...branches, [item.style('endif'), false]];
  });
}

test('dead text never survives, and live text never moves', (t) =>
  forAll(t, pieces, 2000, (items) => {
    const spans = spansOf(items, true);
    const expected = spans.map(([text, isLive]) => (isLive ? text : text.replace(/[^\r\n]/g, ' '))).join('');
    assert.equal(preprocess(spans.map(([text]) => text).join(''), { variables }), expected);
  }));

const fragments = [
  ...'// /// /* */ <!-- --> # { } ( ) [ ] ` ${ \' " / \\ . ?. ! = ; , T F S x start end KEY __proto__'.split(
    ' ',
  ),
  ...'if elif else endif ifdef error remove endremove debug'
    .split(' ')
    .flatMap((word) => [`\n// #${word} `, `#${word}`]),
  ...[' ', '\n', '\r', '\0', '\uFEFF', '\ud800', '\n// #endif\n'],
];
const noise = fc.oneof(
  fc.string({ unit: fc.constantFrom(...fragments), size: 'medium' }),
  joined('// #if ', fc.string({ unit: fc.constantFrom(...fragments) }), '\n// #endif'),
  fc.uint8Array().map((bytes) => Buffer.from(bytes)),
);

test('random input gives a result or our own error', (t) => {
  // Warnings are expected here, and would flood the output.
  process.removeAllListeners('warning');
  const options = {
    variables,
    blocks: [{ start: 'start', end: 'end' }],
    lines: { debug: false },
    uncomment: '// x',
  };
  return forAll(t, noise, 5000, (source) => {
    for (const attempt of [
      () => preprocess(source, options),
      () => replaceStrings(source, { values: { KEY: 1 } }),
    ]) {
      try {
        assert.equal(typeof attempt(), 'string');
      } catch (error) {
        assert.ok(error instanceof VariantError, error);
      }
    }
  });
});

test('a search and its $ patterns agree with String.prototype.replace', (t) => {
  const search = fc.constantFrom(
    'a',
    '',
    'a.',
    /(a)(b)?/g,
    /(?<x>b)|c/g,
    /(?:)/gu,
    /a/y,
    /^|$/gm,
    /((((((((((a))))))))))(b)/,
  );
  const replace = fc.string({ unit: oneOf("$ $ $ & ` ' 0 1 2 < > x <x> y") });
  const text = fc.string({ unit: fc.constantFrom('a', 'b', 'c', '.', '\n', '😀') });
  return forAll(t, fc.record({ search, replace, text }), 3000, ({ text, ...options }) => {
    const pattern = typeof options.search === 'string' ? options.search : new RegExp(options.search);
    assert.equal(replaceStrings(text, options), text.replace(pattern, options.replace));
  });
});
