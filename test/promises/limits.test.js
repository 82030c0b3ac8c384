const test = require('ava').default;
const { preprocess, replaceStrings, VariantError } = require('variant-loaders');

const nested = (depth) => `${'// #if A\n'.repeat(depth)}x\n${'// #endif\n'.repeat(depth)}`;
const gated = (condition) => `// #if ${condition}\nx\n// #endif`;
const refused = (t, source, message) =>
  t.throws(() => preprocess(source, { A: true }), { instanceOf: VariantError, message });

test('blocks nest up to the limit', (t) => {
  t.is(preprocess(nested(1000), { A: true }).trim(), 'x');
  refused(t, nested(1001), /^1001:4 .*nesting limit of 1000/);
});

test('a condition may be as long and as deep as the limits', (t) => {
  t.is(preprocess(gated(`'${'a'.repeat(9990)}'`)).trim(), 'x');
  t.is(preprocess(gated(`${'!A || '.repeat(900)}A`), { A: true }).trim(), 'x');
  refused(t, gated(`'${'a'.repeat(10_000)}'`), /condition length limit of 10000/);
  refused(t, gated(`${'!'.repeat(1100)}A`), /nesting limit/);
  refused(t, gated(`${'('.repeat(4900)}A${')'.repeat(4900)}`), /nesting limit/);
  refused(t, gated("'a'.repeat(1e8).split('')"), /value length limit/);
});

test('a file over the size limit is refused by name', (t) => {
  refused(t, Buffer.alloc(64 * 1024 * 1024 + 1, '#'), /file size limit of 64 MiB/);
});

test('a minified line of many megabytes is handled, and its error is short', (t) => {
  const line = 'f(KEY,"#a");/* #if A */g();/* #endif */'.repeat(100_000);
  const result = replaceStrings(preprocess(line, { A: false }), { values: { KEY: 1 } });
  t.true(result.replaceAll(' ', '') === 'f(1,"#a");'.repeat(100_000));
  t.true(refused(t, `${line}/* #endif */`, /^1:3900004 /).message.length < 400);
});
