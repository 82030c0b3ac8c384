const test = require('ava').default;
const { preprocess, VariantError } = require('variant-loaders');

const variables = { YES: true, NO: false };
const words = (source, options) =>
  preprocess(source, { variables, ...options })
    .replace(/\s+/g, ' ')
    .trim();

for (const [source, expected] of [
  ['//#if NO\nx\n//#endif\ny', 'y'],
  ['/// #IF NO\nx\n/// #Else\ny\n/// #ENDIF', 'y'],
  ['// #!if NO\nx\n// #!elseif YES\ny\n// #!endif', 'y'],
  ['// #if NO\nx\n// #else if YES\ny\n// #else\nz\n// #endif', 'y'],
  ['// #if(NO)\nx\n// #elif!NO\ny\n// #endif', 'y'],
  ['// #if YES\nx\n// #elif YES\ny\n// #elif UNKNOWN\nz\n// #endif', 'x'],
  ['// #if NO\n// #if UNKNOWN = (\nx\n// #else\ny\n// #endif\n// #endif\nz', 'z'],
  ['// #ifdef NO\nx\n// #endif\n// #ifdef OTHER\ny\n// #endif\n// #ifndef OTHER\nz\n// #endif', 'x z'],
  ['/// #if NO; // why\nx\n/// #else /* why */\ny\n/// #endif; // PRO', 'y'],
  ['# #if NO # why\nx: 1\n# #endif # why\ny: 2', 'y: 2'],
  ['a /* #if NO */ x /** #else **/ y /*! #endif */ b', 'a y b'],
  ['/**\n * #if NO\n */\nx\n/*\n#endif\n*/ y', 'y'],
  ['<p>a{/* #if NO */}b{/* #endif */}c</p>', '<p>a{ }c</p>'],
  ['<p>a{/* #if YES */}b{/* #else */}x{/* #endif */}c</p>', '<p>a{ }b{ }c</p>'],
  ['<!--#if YES--> y <!--#else--> x <!--#endif-->', 'y'],
  ['<!-- #if NO -->\n<b>x</b>\n<!-- #endif -->\ny', 'y'],
  ['<p>a<!-- #if NO -->b<!-- #endif -->c</p>', '<p>a<!-- -->c</p>'],
  ['<title>a<!-- #if NO -->b<!-- #endif --></title>', '<title>a </title>'],
  ['<a x=">"<!-- #if NO --> y<!-- #endif -->>', '<a x=">" >'],
  ['// #remove\n// #if UNKNOWN\nx\n// #endif\n// #endremove\ny', 'y'],
  ['\t\u00a0//\u00a0#if\u00a0NO\u00a0\nx\n//\t#endif\t\ny', 'y'],
]) {
  test(`${JSON.stringify(source)} leaves ${expected}`, (t) => t.is(words(source), expected));
}

for (const source of [
  '// #region a\n// #endregion\n/* #iframe */ <!-- #elsewhere -->',
  'const shader = `\n#if FOG\n#else\n#endif\n`;',
  '// see #if\n/* not #endif */',
  "const text = '// #if NO';",
  '// /// #if NO\nx\n//// #endif',
  '/* #error is prose outside a block',
]) {
  test(`${JSON.stringify(source)} has no directive`, (t) => t.is(preprocess(source, variables), source));
}

for (const [source, line, reason] of [
  ['a\n/// #fi NO\nx\n/// #endif', 4, /#endif without #if/],
  ['\n\n\n\n\n\n// #if YES\n// #if NO\n// #endif', 7, /#if is never closed/],
  ['// #else', 1, /#else without #if/],
  ['// #if\n// #endif', 1, /needs a condition/],
  ['// #if NO\n// #else\n// #elif YES\n// #endif', 3, /#elif after #else/],
  ['// #if NO\n// #else YES\n// #endif', 2, /Only a ; or a comment/],
  ['// #if NO YES\n// #endif', 1, /Only a ; or a comment/],
  ['// #if NO &&\n// #endif', 1, /not a JavaScript expression/],
  ['// #if NO\r// #remove\r// #endif', 3, /inside the #remove of line 2/],
  ['// #remove', 1, /Add #endremove/],
  ['/* #if NO', 1, /comment that holds #if is never closed/],
  ['// #ifdef A === B\n// #endif', 1, /Expected a name.*write #if/],
  ['// #ifdef H5 || MP-WEIXIN\n// #endif', 1, /Write MP_WEIXIN, here and in variables/],
]) {
  test(`${JSON.stringify(source)} fails at line ${line}`, (t) => {
    t.is(
      t.throws(() => preprocess(source, variables), { instanceOf: VariantError, message: reason }).line,
      line,
    );
  });
}

test('surviving characters keep their place, and line ends their form', (t) => {
  const source = 'a\r\n// #if NO\rxx\n// #endif\r\nb /* #if NO */x/* #endif */ c';
  t.is(preprocess(source, variables), `a\r\n${' '.repeat(9)}\r  \n${' '.repeat(9)}\r\nb ${' '.repeat(25)} c`);
});

test('an unbalanced marker of blocks is an error', (t) => {
  const blocks = [{ start: 'dev:start', end: 'dev:end' }];
  t.throws(() => words('/* dev:start */ x', { blocks }), {
    message: /dev:start is never closed. Add dev:end/,
  });
  t.throws(() => words('/* dev:end */', { blocks }), { message: /dev:end without dev:start/ });
  t.is(words('/* dev:started */ x', { blocks }), '/* dev:started */ x');
});

test('a one-line directive cannot drop another directive', (t) => {
  t.throws(() => words('// #debug\n// #if YES\n// #endif', { lines: { debug: false } }), { message: /^2:4/ });
});

test("ifdef-loader's switches keep their meaning", (t) => {
  const source = '/// #if NO\na\n/// #endif\n// #if NO\nb\n// #endif';
  const letters = (options) => preprocess(source, { NO: false, ...options }).match(/^[ab]$/gm);
  t.deepEqual(letters({ 'ifdef-triple-slash': true }), ['b']);
  t.deepEqual(letters({ 'ifdef-triple-slash': false }), ['a']);

  const block = '/// #if NO\nabc\n/// #else\n/// #code x\n/// #endif\n/// #code y';
  const options = { NO: false, 'ifdef-fill-with-blanks': false, 'ifdef-uncomment-prefix': '/// #code ' };
  t.is(preprocess(block, options), '//////////\n///\n/////////\n          x\n//////////\n/// #code y');
});

test('preprocess takes a Buffer, and filters and names the file when given one', (t) => {
  const source = Buffer.from('// #if NO\nx\n// #endif');
  t.is(preprocess(source, { variables, include: 'src' }).trim(), '');
  t.is(preprocess(source, { variables, include: 'src' }, 'lib/a.js'), source.toString());
  t.throws(() => preprocess(source, {}, 'src/a.js'), { message: /^src\/a\.js:1:8 {2}NO is not defined/ });
});
