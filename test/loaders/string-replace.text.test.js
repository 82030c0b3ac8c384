const assert = require('node:assert/strict');
const test = require('ava').default;
const fc = require('fast-check');
const { replaceStrings, VariantError } = require('variant-loaders');
const { forAll } = require('../helpers/properties');
const read = require('../helpers/readers');

const NAME = 'O\'Reilly "R&D" <Labs>';

const SYNTAX = [
  ...'\'"`\\<>&{}$#@%*/-=;:()[]!? \t\n\r\u2028\u00a0\u0085é欢😀a0',
  ...[
    '${1+1}',
    '{{ 1 }}',
    '#{1}',
    '@{a}',
    '</script>',
    '</style>',
    '<!--',
    '-->',
    ']]>',
    '*/',
    '&amp;',
    'amp;',
  ],
  ...['<%', '%>', '\\n', '$&', 'KEY', '/script', '  ', '\r\n'],
];
const texts = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.array(fc.constantFrom(...SYNTAX), { maxLength: 6 }).map((parts) => parts.join('')),
  },
  fc.string({ unit: 'grapheme', maxLength: 8 }),
);

const same = (value) => value;
const between = (before, after) => (value) => before + value + after;
const textOf = (source) => read.element(source).text;
const attribute = (name) => (source) => read.element(source).attributes[name];
const inlineScript = (source) => read.script(textOf(source));

/** File, source, reader, and what the reader must get for a value. */
const PLACES = [
  ['a.js', "return 'KEY'", read.script],
  ['a.js', 'return "<KEY>\\0KEY"', read.script, (value) => `<${value}>\0${value}`],
  ['a.js', 'return `$KEY{${1}KEY`', read.script, (value) => `$${value}{1${value}`],
  ['a.js', 'return `${KEY}`', read.script],
  ['a.js', 'return /["\'`]/.test("") || KEY', read.script],
  ['a.js', 'return ({ KEY }).KEY', read.script],
  ['a.js', '/* KEY *KEY/ */ // KEY\nreturn "KEY" /* KEY*/', read.script],
  ['a.js', 'return /^KEY$/u', (source, value) => read.script(source).exec(value)[0]],
  [
    'a.js',
    'return html`<p title="${1}KEY"></p>`',
    (source) => attribute('title')(read.run(source, { html: (parts) => parts.join('') })),
  ],
  ['a.jsx', "<p>It's KEY</p>", read.jsx, between("It's ", '')],
  ['a.jsx', '<p>\n  a\n  KEY\n  b\n</p>', read.jsx, between('a ', ' b')],
  ['a.jsx', '<p title="KEY, KEY" />', read.jsx, (value) => `${value}, ${value}`],
  ['a.js', '<p>{KEY}</p>', read.jsx],
  ['a.tsx', '<p>{"" as string}KEY</p>', read.tsx],
  ['a.tsx', "<p title='KEY' />", read.tsx],
  ['a.json', '{ "a": "KEY" }', (source) => JSON.parse(source).a],
  ['a.webmanifest', '["\\"", KEY]', (source) => JSON.parse(source)[1]],
  ['a.html', '<p>KEY</p>', textOf],
  ['a.html', '<!-- KEY --><p>&KEY;</p>', textOf, between('&', ';')],
  ['a.html', '<title>KEY</title>', textOf],
  ['a.html', '<p title="a > KEY"></p>', attribute('title'), between('a > ', '')],
  ['a.html', "<p title='KEY'></p>", attribute('title')],
  ['a.html', '<p title=KEY id=a></p>', attribute('title')],
  ['a.html', '<p onclick="return \'KEY\'"></p>', (source) => read.script(attribute('onclick')(source))],
  [
    'a.html',
    '<p onclick="return &quot;&quot; + KEY"></p>',
    (source) => read.script(attribute('onclick')(source)),
  ],
  ['a.html', '<p style="content: \'KEY\'"></p>', (source) => read.css(attribute('style')(source))],
  ['a.html', '<script>/* KEY */ return "<KEY>"</script>', inlineScript, between('<', '>')],
  ['a.html', '<script type="module">return 1 < 2 && KEY</script>', inlineScript],
  [
    'a.html',
    '<script type="application/ld+json">["KEY"]</script>',
    (source) => JSON.parse(textOf(source))[0],
  ],
  ['a.html', '<style>/* KEY */ a { content: "KEY" }</style>', (source) => read.css(textOf(source))],
  [
    'a.ejs',
    '<p <%= a > "b" %> title="KEY"></p>',
    (source) => attribute('title')(source.replace(/<%.*?%>/, '')),
  ],
  ['a.svg', '<text>KEY></text>', (source) => read.xml(source).text, between('', '>')],
  ['a.svg', '<svg aria-label="KEY"/>', (source) => read.xml(source).attributes['aria-label']],
  ['a.svg', '<text><![CDATA[KEY]]></text>', (source) => read.xml(source).text],
  [
    'a.svg',
    '<style><![CDATA[a > b { content: "KEY" }]]></style>',
    (source) => read.css(read.xml(source).text),
  ],
  ['a.svg', '<script>return 1 &lt; 2 ? "KEY" : 0</script>', (source) => read.script(read.xml(source).text)],
  ['a.css', "/* it's KEY */ a { content: 'KEY' }", read.css],
  ['a.css', 'a { content: "KEY 1" }', read.css, between('', ' 1')],
  ['a.css', 'a { background: url(//a/KEY) }', read.css, between('//a/', '')],
  ['a.scss', "// it's KEY\n/* KEY */ $a: take('#{1}KEY{');", read.sass, between('1', '{')],
  ['a.scss', '$a: take("#{"KEY"}");', read.sass],
  ['a.less', '@a: "KEY"; b { content: @a }', read.less],
  ['a.vue', '<template><p>KEY</p></template>', read.vue],
  ['a.vue', '<template><p>{{ 1 <2 ? "KEY" : "<b>" }}</p></template>', read.vue],
  ['a.vue', '<template><p>{{ KEY }}</p></template>', read.vue],
  ['a.vue', '<template><p title="KEY" /></template>', read.vue],
  ['a.vue', '<template><p :title="{ a: KEY }.a + \'KEY\'" /></template>', read.vue, (value) => value + value],
  ['a.vue', '<script>export default { a: `KEY` }</script><template><p>{{ a }}</p></template>', read.vue],
  ['a.svelte', '<p>KEY</p>', read.svelte],
  ['a.svelte', '<p title="{1}KEY"></p>', read.svelte, between('1', '')],
  ['a.svelte', '<p onclick={() => "}"} title={KEY}></p>', read.svelte],
  ['a.svelte', '<p>{#if 1 <2}{`KEY`}{:else}KEY{/if}</p>', read.svelte],
  ['a.svelte', '<script lang="ts">const a: string = "KEY";</script><p>{a}</p>', read.svelte],
  ['a.txt', 'KEY', same],
];

for (const [file, source, reader, expected = same] of PLACES) {
  test(`any text arrives as itself in ${file}: ${source}`, async (t) => {
    const check = async (value) => {
      const result = replaceStrings(source, { text: { KEY: value } }, file);
      assert.equal(await reader(result, value), expected(value), result);
    };
    await check(NAME);
    await forAll(t, texts, /\.(?:[jt]sx|svelte|s?css|less|vue)$/.test(file) ? 25 : 60, check);
  });
}

test('a script keeps control characters and half a surrogate pair', (t) => {
  const value = '\0\x07\ud800';
  const result = Buffer.from(replaceStrings('return "KEY"', { text: { KEY: value } }, 'a.js'));
  t.is(read.script(result.toString()), value);
});

test('a number is text too', (t) => {
  t.is(replaceStrings('f(KEY)', { text: { KEY: 1 } }, 'a.js'), 'f("1")');
});

test('a licence banner stays readable', (t) => {
  t.is(replaceStrings('/*! © KEY */', { text: { KEY: NAME } }, 'a.js'), `/*! © ${NAME} */`);
});

test('values and text are one pass, and text wins a key that both have', (t) => {
  const options = { values: { A: 'B', C: 'literal' }, text: { B: 'A', C: 'text' } };
  t.is(replaceStrings('f(A, B, C)', options, 'a.js'), 'f(B, "A", "text")');
});

for (const [file, source, key] of [
  ['a.js', 'f(%NAME%, "%NAME%")', '%NAME%'],
  ['a.js', 'f(process.env.NAME, "process.env.NAME")', 'process.env.NAME'],
  ['a.ts', '@a({ b: KEY }) export class A { c = <string>"KEY" }', 'KEY'],
]) {
  test(`the key ${key} is an expression and text in ${source}`, (t) => {
    const expected = source.replace(key, '"a\\u0027"').replace(key, 'a\\u0027');
    t.is(replaceStrings(source, { text: { [key]: "a'" } }, file), expected);
  });
}

test('a key may look like the syntax of a template', (t) => {
  const text = { '{{NAME}}': '<', '<!-- name -->': '>' };
  for (const file of ['a.html', 'a.vue', 'a.svelte']) {
    const result = replaceStrings('<template>{{NAME}}<!-- name --></template>', { text }, file);
    t.is(result, '<template>&lt;&gt;</template>');
  }
});

for (const [file, source, place] of [
  ['a.yaml', 'name: KEY', /1:7 .*a \.yaml file/],
  ['a.md', '# KEY', /a \.md file/],
  ['a.css', 'a { color: KEY }', /outside any string.*Put the key in quotes/],
  ['a.ts', 'let a: KEY<B>', /code that is no expression/],
  ['a.js', 'sql`select KEY`', /tagged template/],
  ['a.js', 'String.raw`KEY`', /tagged template/],
  ['a.js', 'eval("f(KEY)")', /eval/],
  ['a.html', '<p data-KEY>', /a tag/],
  ['a.html', '<a href="javascript:f(\'KEY\')">', /javascript: URL/],
  ['a.html', '<iframe srcdoc="KEY">', /srcdoc/],
  ['a.html', '<script type="text/template">KEY</script>', /text\/template/],
  ['a.html', "<p><%= 'KEY' %></p>", /template language/],
  ['a.hbs', '<p>{{t "KEY"}}</p>', /template language/],
  ['a.vue', '<template lang="pug">p KEY</template>', /pug/],
]) {
  test(`only a plain value may stand in ${file}: ${source}`, (t) => {
    const replace = (value) => replaceStrings(source, { text: { KEY: value } }, file);
    t.is(replace('Café-2'), source.replace('KEY', 'Café-2'));
    const { message } = t.throws(() => replace(NAME), { instanceOf: VariantError, message: place });
    t.regex(message, new RegExp(`^${file}:1:\\d+ {2}KEY stands in `));
  });
}

test('what a language cannot hold is refused', (t) => {
  t.throws(() => replaceStrings('<p>KEY</p>', { text: { KEY: '\0' } }, 'a.html'), { message: /"\\u0000"/ });
  t.throws(() => replaceStrings('<p>KEY</p>', { text: { KEY: '\x07' } }, 'a.svg'), { message: /XML/ });
  t.throws(() => replaceStrings('"C:\\KEY"', { text: { KEY: 'new' } }, 'a.js'), { message: /backslash/ });
});

test('a script that does not parse is read by its tokens, as far as they are certain', (t) => {
  const replace = (source) => replaceStrings(source, { text: { KEY: '"' } }, 'a.js');
  t.is(replace('a |>> f(%, KEY, "KEY", b.KEY)'), 'a |>> f(%, "\\u0022", "\\u0022", b.KEY)');
  t.throws(() => replace('a |>> <p>KEY</p>'), { message: /code that does not parse/ });
});

test('past the parsing limit a script is read by its tokens, and JSX is refused', (t) => {
  const padding = `/*${' '.repeat(2_000_000)}*/`;
  const replace = (source) => replaceStrings(padding + source, { text: { KEY: '"' } }, 'a.js');
  t.is(replace('f(KEY, `KEY`)').slice(padding.length), 'f("\\u0022", `\\u0022`)');
  t.throws(() => replace('f(<p>KEY</p>)'), { message: /parsing limit of 2000000/ });
});

test('nesting that overflows a parser is no crash', (t) => {
  const deep = (open, close) => `${open.repeat(20_000)}"KEY"${close.repeat(20_000)}`;
  for (const [file, source] of [
    ['a.js', deep('[', ']')],
    ['a.html', deep('<b>', '</b>')],
    ['a.scss', deep('"#{', '}"')],
    ['a.svelte', `{${deep('`${', '}`')}}`],
  ]) {
    t.true(replaceStrings(source, { text: { KEY: 'v' } }, file) === source.replace('KEY', 'v'), file);
  }
});

const FILES = [
  'a.js',
  'a.ts',
  'a.tsx',
  'a.json',
  'a.html',
  'a.component.html',
  'a.ejs',
  'a.svg',
  'a.vue',
  'a.svelte',
  'a.scss',
  'a.pug',
  undefined,
];
const noise = fc
  .array(
    fc.constantFrom(
      ...SYNTAX,
      ...[
        ' KEY ',
        '"KEY"',
        'KEY',
        'KEY',
        '<p>',
        '</p>',
        '<p a=',
        '<p :a="',
        '<script>',
        '<style>',
        '<template>',
      ],
      ...['<![CDATA[', '{{', '}}', '${', '/*', '//', 'url(', 'html`', 'const ', '<p v-pre>', '<?', '</'],
    ),
    { maxLength: 12 },
  )
  .map((parts) => parts.join(''));

test('in any source, text is escaped or refused, and never goes in as it is', (t) =>
  forAll(t, fc.tuple(fc.constantFrom(...FILES), noise), 3000, ([file, source]) => {
    const value = '\'"`</script>*/-->';
    try {
      const result = replaceStrings(source, { text: { KEY: value } }, file);
      assert.ok(!result.includes(value), result);
    } catch (error) {
      assert.ok(error instanceof VariantError, error);
      assert.match(error.message, /:\d+ {2}KEY stands in /);
    }
  }));
