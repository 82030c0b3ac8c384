const test = require('ava').default;
const { preprocess } = require('variant-loaders');
const { assertFindings } = require('../helpers/findings');

const keeps = (text, variables) => preprocess(text, { variables }).includes('SECRET');

for (const unseen of ['\u200b', '\u200e', '\u2060', '\ufeff', '\u00ad']) {
  test(`U+${unseen.charCodeAt(0).toString(16)} around a comment's start hides no directive`, (t) => {
    for (const start of [`// ${unseen}`, `${unseen}// `])
      t.false(keeps(`a();\n${start}#if PRO\nSECRET\n${start}#endif\n`, { PRO: false }));
  });
}

test('#ifdef and #ifndef ask of each name', (t) => {
  const verdicts = ['ifdef MP || H5', 'ifdef MP && H5', 'ifndef MP || H5', 'ifdef !MP && (H5 || APP)'].map(
    (line) => keeps(`// #${line}\nSECRET\n// #endif\n`, { H5: 0 }),
  );
  t.deepEqual(verdicts, [true, false, false, true]);
});

test("another tool's fence on a variable of ours is a warning with our spelling", (t) => {
  const fences = [
    [
      '///: BEGIN:ONLY_INCLUDE_IF(PRO,beta)',
      '///: END:ONLY_INCLUDE_IF',
      '"/// #if PRO || beta" and "/// #endif"',
    ],
    ['// #v-if PRO', '// #v-endif', '"// #if PRO" and "// #endif"'],
    ['/* IFTRUE_PRO */', '/* FITRUE_PRO */', '"/* #if PRO */" and "/* #endif */"'],
    ["//>>excludeStart('a', pragmas.PRO);", "//>>excludeEnd('a');", '"// #if !PRO"'],
    ['//removeIf(!PRO)', '//endRemoveIf(!PRO)', '"// #if PRO"'],
    ['/* PRO:start */', '/* PRO:end */', '"/* #if PRO */"'],
    ['// #\u200bif PRO', '// #\u200bendif', '"// #if PRO" and "// #endif"'],
  ];
  const files = fences.flatMap(([start, end], index) => [
    [`src/${index}.js`, `${start}\na();\n${end}\n`],
    ...(index < 6 ? [[`src/theirs${index}.js`, `${start}\na();\n${end}\n`.replaceAll('PRO', 'THEIRS')]] : []),
  ]);
  const patterns = fences.map(
    ([, , ours], index) =>
      new RegExp(`^src/${index}\\.js.* warning: .*Write ${ours.replace(/[|*]/g, '\\$&')}`),
  );
  return assertFindings(t, {}, Object.fromEntries(files), ...patterns);
});
