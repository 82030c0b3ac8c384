const test = require('ava').default;
const { build, pre } = require('../helpers/build');
const { project } = require('../helpers/project');

const errorsFor = async (t, loader, options) =>
  (await build(project(t, { 'index.js': '' }), { rules: [pre(loader, options)] })).errors;

function deepFreeze(value) {
  if (typeof value === 'object' && value !== null) Object.values(Object.freeze(value)).forEach(deepFreeze);
  return value;
}

for (const [loader, options] of [
  ['ifdef', undefined],
  ['ifdef', { anyName: 1, json: { B: 2 } }],
  ['ifdef', { variables: {}, onUndefined: undefined, comments: ['<!-- -->', '#'], include: [/src/, '!a'] }],
  ['string-replace', { search: /a/g, replace: () => '' }],
  ['string-replace', { multiple: [{ values: { A: 1, B: true } }] }],
  ['file-replace', { replacement: ['a.js'], condition: false, async: false, progress: false }],
  ['filename-injector', undefined],
  ['filename-injector', { multiple: [{ name: 'é' }, { name: '%a%', mode: 'replace', escape: 'css' }] }],
  ['sass-asset-map', { assets: {}, keys: ['*'], publicPath: '' }],
]) {
  test(`${loader} accepts ${JSON.stringify(options)}, frozen`, async (t) => {
    t.deepEqual(await errorsFor(t, loader, deepFreeze(options)), []);
  });
}

for (const [loader, options, message] of [
  ['ifdef', { variables: {}, onUndefned: 'warn' }, /onUndefned is not an option. Did you mean onUndefined\?/],
  ['ifdef', { variables: {}, onUndefined: 'no' }, /options\.onUndefined should be one of[^]*docs\/ifdef\.md/],
  ['ifdef', { variables: {}, comments: ['--'] }, /options\.comments\[0\]/],
  ['ifdef', { variables: {}, comments: [] }, /options\.comments should be a non-empty array/],
  ['ifdef', { variables: {}, blocks: [{ start: 'a' }] }, /misses the property 'end'/],
  ['ifdef', { variables: {}, lines: { if: false } }, /lines cannot have the key "if"/],
  ['ifdef', { 'ifdef-uncomment-prefix': '(' }, /ifdef-uncomment-prefix should be/],
  ['ifdef', 'json=%7Bbroken', /json option is not valid JSON/],
  ['ifdef', 'A=%E0%A4', /query part "A=%E0%A4" is not valid/],
  ['string-replace', { search: 'a' }, /needs both search and replace/],
  ['string-replace', { multiple: [{ serach: 'a' }] }, /Did you mean search\?/],
  ['string-replace', { search: '(', replace: '', flags: 'g' }, /For plain text, use all: true/],
  ['string-replace', { values: { A: undefined } }, /options\.values\.A/],
  ['string-replace', 'search=a&replace=b&strict=yes', /options\.strict should be a boolean/],
  ['file-replace', {}, /misses the property 'replacement'/],
  ['file-replace', { replacement: 'a', condition: 'sometimes' }, /options\.condition should be one of/],
  ['filename-injector', { name: 'a-b' }, /cannot be declared as a variable/],
  ['filename-injector', { template: '[line]' }, /needs mode: 'replace'/],
  ['filename-injector', { multiple: [{}, {}] }, /__filename twice/],
  ['sass-asset-map', {}, /set manifest, files or assets/],
  ['sass-asset-map', { assets: { a: 1 } }, /options\.assets\.a should be a string/],
  ['sass-asset-map', { assets: {}, include: 1 }, /options\.include/],
]) {
  test(`${loader} rejects ${JSON.stringify(options)}`, async (t) => {
    const [error] = await errorsFor(t, loader, options);
    t.regex(error, message);
    t.notRegex(error, /\n\s+at /);
  });
}

test('an options object is read once, however many files it serves', async (t) => {
  const readsFor = async (names) => {
    let reads = 0;
    const files = Object.fromEntries(names.map((name) => [name, '']));
    const index = names.map((name) => `require('./${name}');`).join('');
    const options = Object.defineProperty({ search: 'x' }, 'replace', {
      enumerable: true,
      get: () => `${reads++}`,
    });
    await build(project(t, { ...files, 'index.js': index }), { rules: [pre('string-replace', options)] });
    return reads;
  };
  t.is(await readsFor(['a.js', 'b.js', 'c.js']), await readsFor([]));
});
