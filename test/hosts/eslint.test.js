const assert = require('node:assert/strict');
const path = require('node:path');
const vm = require('node:vm');
const test = require('ava').default.serial;
const fc = require('fast-check');
const { preprocess } = require('../../dist');
const { variant } = require('../../dist/hosts/eslint');
const { editions } = require('../helpers/command');
const { project, writeFiles } = require('../helpers/project');
const { forAll } = require('../helpers/properties');

const VERSIONS = { 9: require('eslint9').ESLint, 10: require('eslint').ESLint };

const lines = (...all) => `${all.map((line) => line.replace(/^ *(?=#)/, '$&/// ')).join('\n')}\n`;
const errors = (...names) => Object.fromEntries(names.map((name) => [name, 'error']));
/** `2:5 no-undef [pro]` */
const brief = ({ line, column, ruleId, fatal, message }) =>
  [`${line}:${column}`, ruleId ?? (fatal ? 'fatal' : 'comment'), ...(/\[[^[]*\]$/.exec(message) ?? [])].join(
    ' ',
  );

for (const [version, ESLint] of Object.entries(VERSIONS)) {
  const on = (title, run) => test(`ESLint ${version}: ${title}`, run);

  function linter(t, { rules, config = editions(), files = {}, options, own, fix }) {
    const cwd = project(t, files);
    const overrideConfig = [{ rules, ...own }, ...variant({ config, context: cwd, ...options })];
    const eslint = new ESLint({ cwd, overrideConfigFile: true, overrideConfig, fix });
    const lint = async (text, filePath = 'src/a.js') => (await eslint.lintText(text, { filePath }))[0];
    return {
      cwd,
      lint,
      messages: async (...args) => (await lint(...args)).messages.map(brief),
      fixed: async (text) => (await lint(text)).output ?? text,
      async all() {
        const results = await eslint.lintFiles('.');
        return results.flatMap(({ filePath, messages }) =>
          messages.map((message) => `${path.relative(cwd, filePath)} ${brief(message)}`),
        );
      },
    };
  }

  on('each distinct text is linted once, under the real path, with keys as written', async (t) => {
    const seen = [];
    const create = ({ filename, sourceCode }) => (seen.push([filename, sourceCode.text.trim()]), {});
    const config = editions({ base: { strings: { NAME: 'x' } } });
    config.variants.trial = { extends: 'free' };
    const own = { plugins: { spy: { rules: { spy: { create } } } } };
    const { cwd, messages } = linter(t, { rules: errors('spy/spy'), config, own });
    t.deepEqual(await messages(lines('#if PRO', 'const a = 1;', '#else', 'const a = NAME;', '#endif')), []);
    const file = path.join(cwd, 'src/a.js');
    t.deepEqual(seen, [
      [file, 'const a = NAME;'],
      [file, 'const a = 1;'],
    ]);
  });

  on(
    "a message comes once, at the source's position, and names its variants unless all have it",
    async (t) => {
      const { messages } = linter(t, { rules: errors('no-debugger') });
      const text = lines(
        'debugger;',
        '#if PRO',
        '  debugger;',
        '#endif',
        'f(); /* #if !PRO */ debugger; /* #endif */',
      );
      for (const saved of [text, `\uFEFF${text}`, text.replaceAll('\n', '\r\n')])
        t.deepEqual(await messages(saved), [
          '1:1 no-debugger',
          '3:3 no-debugger [pro]',
          '5:21 no-debugger [free]',
        ]);
    },
  );

  on('on a shared line a message needs all variants, but for parse errors and anyVariant', async (t) => {
    const rules = errors('prefer-const', 'no-unused-vars', 'no-undef');
    const text = lines(
      "import b from 'b';",
      'let a = 1;',
      '#if PRO',
      'a = b;',
      'const c = 1;',
      '#endif',
      'export default a + c;',
    );
    t.deepEqual(await linter(t, { rules }).messages(text), ['7:20 no-undef [free]']);
    t.deepEqual(await linter(t, { rules, options: { anyVariant: ['prefer-const'] } }).messages(text), [
      '2:5 prefer-const [free]',
    ]);
    t.deepEqual(await linter(t, { rules }).messages(lines('#if PRO', '{', '#endif', '}')), [
      '4:1 fatal [free]',
    ]);
  });

  on('a fault that each variant words differently is not lost', async (t) => {
    const { messages } = linter(t, { rules: { 'max-params': ['error', 1] } });
    t.deepEqual(await messages('function f(a, b /* #if PRO */, c /* #endif */) {}'), [
      '1:1 max-params [free]',
      '1:1 max-params [pro]',
    ]);
  });

  on('a mistake in a directive is an error at its place', async (t) => {
    const { lint, messages } = linter(t, { rules: {} });
    t.like((await lint(lines('a;', '#if PRO'))).messages, [
      { line: 2, column: 5, message: '#if is never closed. Add #endif.' },
    ]);
    t.deepEqual(await messages(lines('#if PRO', '#if TYPO', '#endif', '#endif')), ['2:9 fatal [pro]']);
  });

  on('a name that the build supplies is defined, in the variants that supply it', async (t) => {
    const base = { strings: { SEATS: 1 }, define: { DEV: true }, provide: { $: 'jquery' }, filename: {} };
    const { messages } = linter(t, {
      rules: errors('no-undef'),
      config: editions({ base, pro: { text: { PLAN: 'a' } } }),
    });
    t.deepEqual(await messages('$(SEATS, DEV, __filename, PLAN);'), ['1:27 no-undef [free]']);
  });

  on('blanked text raises no message, and live text beside it does', async (t) => {
    const rules = {
      ...errors('no-trailing-spaces', 'no-multi-spaces', 'no-empty', 'no-empty-function', 'spaced-comment'),
      'no-multiple-empty-lines': ['error', { max: 1, maxBOF: 0, maxEOF: 0 }],
      'padded-blocks': ['error', 'never'],
      'space-in-parens': 'error',
      'lines-between-class-members': ['error', 'never'],
      indent: ['error', 2],
    };
    const config = editions({ base: { ifdef: { uncomment: '/// #code ' } } });
    const text = lines(
      ...['#if PRO', 'a();', '#endif', '', 'function f() {', '  #if PRO', '  b();', '  #endif', '}', ''],
      ...['class A {', '  a;', '  #if PRO', '  b;', '  #endif', '  c;', '}'],
      ...['if (a) {', '  #remove', '  c();', '  #endremove', '}', 'g(/* #if PRO */ 1 /* #endif */);'],
      ...['#if !PRO', '#code h();', '#endif'],
    );
    for (const name of [undefined, 'free', 'pro']) {
      const { messages } = linter(t, { rules, config, options: { variant: name } });
      t.deepEqual(await messages(text), [], name);
      t.deepEqual(await messages(text.replaceAll('\n', '\r\n')), [], name);
    }
    t.deepEqual(await linter(t, { rules }).messages(lines('a(); ', '#if PRO', ' b();', '#endif')), [
      '1:5 no-trailing-spaces',
      '3:1 indent [pro]',
    ]);
  });

  on('an eslint-disable comment is unused only if no variant uses it', async (t) => {
    const { lint } = linter(t, { rules: errors('no-undef') });
    const disable = '// eslint-disable-next-line no-undef';
    const { messages, suppressedMessages } = await lint(
      lines('#if PRO', 'const a = 1;', disable, 'a;', '#endif', disable, 'a;', disable, '1;'),
    );
    t.deepEqual(messages.map(brief), ['3:1 comment [pro]', '8:1 comment']);
    t.deepEqual(suppressedMessages.map(brief), ['7:1 no-undef [free]']);
  });

  on('--fix mends shared text and each branch', async (t) => {
    const rules = {
      ...errors('prefer-const', 'no-trailing-spaces'),
      semi: ['error', 'never'],
      indent: ['error', 2],
    };
    const text = (word, end, indent) =>
      lines(
        `${word} a = 1${end}`,
        `let b = 1${end}`,
        '#if PRO',
        `${indent}b = a${end}`,
        '#else',
        `${word} c = b${end}`,
        '#endif',
      );
    const { fixed } = linter(t, { rules, fix: true });
    t.is(await fixed(text('let', '; ', '  ')), text('const', '', ''));
    t.is(await fixed(`\uFEFF${text('let', ';', '')}`), `\uFEFF${text('const', '', '')}`);
  });

  on(
    "a fix or a suggestion is withheld if it would touch a directive or another variant's text",
    async (t) => {
      const rules = errors('curly', 'no-unused-vars', 'no-useless-rename', 'prefer-const');
      const { lint } = linter(t, { rules, fix: true });
      const spanning = await lint(
        lines('if (a) f(', '#if PRO', '1', '#endif', ');', 'const b = [', '#if PRO', '1', '#endif', '];'),
      );
      t.is(spanning.output, undefined);
      t.deepEqual(
        spanning.messages.map(({ ruleId, fix, suggestions }) => [ruleId, fix, suggestions]),
        [
          ['curly', undefined, undefined],
          ['no-unused-vars', undefined, undefined],
        ],
      );

      const named = linter(t, { rules: errors('prefer-const'), fix: true, options: { variant: 'free' } });
      const text = (word) => lines('let a = 1;', '#if PRO', 'a = 2;', '#else', `${word} b = 1;`, '#endif');
      t.is(await named.fixed(text('let')), text('const'));
      t.deepEqual(await named.messages(text('const')), ['1:5 prefer-const']);
    },
  );

  on('a fix keeps a one-line directive and a prefix with all of their line', async (t) => {
    const config = editions({ base: { ifdef: { lines: { debug: true }, uncomment: '/// #code ' } } });
    const { fixed } = linter(t, { rules: errors('brace-style'), config, fix: true });
    const pinned = lines('#debug', 'if (a) { b(); }', '#code if (a) { b(); }');
    t.is(await fixed(`${pinned}if (a) { b(); }\n`), `${pinned}if (a) {\n b(); \n}\n`);
  });

  on('a fix may move a key only to where its value means the same', async (t) => {
    const config = editions({
      base: { strings: { NAME: 'My app', OWNER: "Bob's" }, text: { SHOP: "Al's" } },
    });
    const rules = { ...errors('dot-notation', 'object-shorthand'), quotes: ['error', 'single'] };
    const kept = `a['NAME']; a = { NAME: NAME }; "OWNER";`;
    t.is(
      await linter(t, { rules, config, fix: true }).fixed(`${kept} "NAME"; "SHOP";`),
      `${kept} 'NAME'; 'SHOP';`,
    );
  });

  on('an import of a forbidden file is an error, where the variant builds the importer', async (t) => {
    const imports = "import '@/pro/sync.js';\n";
    const files = {
      'jsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      'tsconfig.json': '{ "extends": "./jsconfig.json" }',
      'src/pro/sync.js': '',
      'src/pro/index.js': imports,
      'src/bare.js': `// import './pro/sync.js'\n${imports}`,
      'src/guarded.js': lines('#if PRO', imports, '#endif'),
      'src/allowed.js': `// eslint-disable-next-line variant-loaders/no-forbidden-import\n${imports}`,
      'src/covered.js': imports,
      'free/covered.js': '',
      'src/wrapped.js': imports,
      'free/wrapped.js': "import '../src/wrapped.js';",
      'src/keys.js': '',
      'src/keys.pro.js': imports,
    };
    const config = editions({
      free: { forbid: { files: ['src/pro/**'] }, overlays: [{ from: 'src', to: 'free' }] },
      pro: { files: { 'src/keys.js': 'src/keys.pro.js' } },
    });
    t.deepEqual(await linter(t, { rules: {}, config, files }).all(), [
      'src/bare.js 2:9 variant-loaders/no-forbidden-import [free]',
      'src/wrapped.js 1:9 variant-loaders/no-forbidden-import [free]',
    ]);
  });

  on(
    'with dimensions and suffixes, a file is linted as its own variants, which are named briefly',
    async (t) => {
      const brands = Object.fromEntries(
        ['a', 'b', 'c', 'd'].map((name) => [name, { overlays: [{ from: 'src', to: name }] }]),
      );
      const config = {
        dimensions: {
          brand: brands,
          edition: { free: {}, pro: { owns: ['src/pro.js'] } },
          target: { web: {}, ios: { suffixes: ['.ios'] } },
        },
        defaultVariant: 'a-free-web',
      };
      const gate = (condition) => lines(`#if ${condition}`, 'debugger;', '#endif');
      const files = {
        'src/a.js': `${gate("edition === 'pro'")}import './pro.js';`,
        'src/pro.js': gate("edition === 'free'"),
        'src/b.ios.js': gate("target === 'web'") + gate("target === 'ios'"),
        'b/c.js': gate("brand !== 'b'"),
        '.variants/a-free-web/src/a.js': 'debugger;',
        'src/notMine.ts': 'let a: b;',
      };
      const rules = errors('no-debugger');
      t.deepEqual(await linter(t, { rules, config, files }).all(), [
        'src/a.js 2:1 no-debugger [edition=pro]',
        'src/a.js 4:9 variant-loaders/no-forbidden-import [edition=free]',
        'src/b.ios.js 5:1 no-debugger',
      ]);
      t.deepEqual(await linter(t, { rules, config, files, options: { variant: 'a-pro-web' } }).all(), [
        'src/a.js 2:1 no-debugger',
      ]);
    },
  );

  on('an editor sees an edit of the variants config', async (t) => {
    const files = { 'variants.config.json': JSON.stringify(editions()) };
    const { cwd, messages } = linter(t, {
      rules: errors('no-debugger'),
      files,
      config: 'variants.config.json',
    });
    const text = lines('#if PRO', 'debugger;', '#endif');
    t.deepEqual(await messages(text), ['2:1 no-debugger [pro]']);
    writeFiles(cwd, {
      'variants.config.json': JSON.stringify(editions({ free: { variables: { PRO: true } } })),
    });
    t.deepEqual(await messages(text), ['2:1 no-debugger']);
  });

  on(
    'a processor that forgets a file at its first call, as that of Svelte does, filters every text',
    async (t) => {
      const open = new Set();
      const filter = {
        preprocess: (text, file) => (open.add(file), [text]),
        postprocess: ([all], file) => (open.delete(file) ? all.filter(({ line }) => line !== 2) : all),
      };
      const { messages } = linter(t, {
        rules: errors('no-debugger'),
        options: { processors: { '**/*.js': filter } },
      });
      t.deepEqual(await messages(lines('#if PRO', 'debugger;', 'debugger;', '#endif')), [
        '3:1 no-debugger [pro]',
      ]);
    },
  );

  on("another plugin's processor gets each text", async (t) => {
    const embedded = {
      preprocess: (text) => [
        text,
        ...Array.from(text.matchAll(/`(.*)`/g), ([, code]) => ({ text: code, filename: 'a.js' })),
      ],
      postprocess: ([own, ...inner]) => [...own, ...inner.flat().map((message) => ({ ...message, line: 2 }))],
    };
    const { messages } = linter(t, {
      rules: errors('no-debugger'),
      files: { 'src/a.js': '' },
      options: { processors: { '**/*.js': embedded } },
    });
    t.deepEqual(await messages(lines('#if PRO', 'f(`debugger`);', '#endif')), ['2:1 no-debugger [pro]']);
  });
}

test('wrong options are refused at once', (t) => {
  t.throws(() => variant({ config: editions(), variant: 'por' }), {
    message: /no variant "por".*Did you mean pro/,
  });
  t.throws(() => variant({ config: editions(), anyVariants: [] }), { message: /Did you mean anyVariant\?/ });
  t.throws(() => variant({ config: editions(), processors: { '*.md': {} } }), {
    message: /misses the property/,
  });
  t.throws(() => variant({ context: project(t, {}) }), { message: /has no variants\.config/ });
});

const STATEMENTS = [
  'let n$ = 1; out.push(n$)',
  'out.push("KEY $") ;  ',
  "out.push({ 'KEY': $ }['KEY']);",
  'if (total) total += $',
  'out.push(total,\n$);',
  '\n\n   var v$ = "a" + total; out.push(v$)',
  'total = total + $; // eslint-disable-line no-debugger',
];
const { statements } = fc.letrec((tie) => ({
  statements: fc.array(tie('statement'), { minLength: 1, maxLength: 3 }).map((all) => all.join('\n')),
  statement: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...STATEMENTS),
    fc
      .tuple(
        fc.constantFrom('/// @', '  //@', '/* @ */'),
        fc.constantFrom('A', 'B', '!A', 'A && B'),
        tie('statements'),
        fc.option(tie('statements')),
      )
      .map(([style, condition, body, otherwise]) => {
        const directive = (words) => style.replace('@', words);
        const rest = otherwise ? [directive('#else'), otherwise] : [];
        return [directive(`#if ${condition}`), body, ...rest, directive('#endif')].join('\n');
      }),
    tie('statements').map((body) => `if (total)\n{\n${body}\n}`),
    tie('statements').map((body) => `out.push((() => {\n${body}\nreturn total;\n})());`),
    fc.constant('out.push([1,\n/// #if A\n2,\n/// #endif\n3 /* #if B */ + 1 /* #endif */\n]);'),
  ),
}));

test('over random files, --fix keeps every directive, key and branch, and what each variant does', async (t) => {
  const all = [false, true].flatMap((A) => [false, true].map((B) => ({ A, B })));
  const variants = Object.fromEntries(all.map((variables, index) => [`v${index}`, { variables }]));
  const config = { base: { strings: { KEY: 'a key' } }, variants };
  const choices = {
    ...errors(
      'prefer-const',
      'prefer-template',
      'dot-notation',
      'operator-assignment',
      'brace-style',
      'eol-last',
    ),
    ...errors(
      'no-trailing-spaces',
      'no-multi-spaces',
      'spaced-comment',
      'arrow-body-style',
      'capitalized-comments',
    ),
    semi: ['error', 'never'],
    curly: ['error', 'multi'],
    quotes: ['error', 'single'],
    indent: ['error', 2],
    'quote-props': ['error', 'as-needed'],
    'comma-dangle': ['error', 'always-multiline'],
    'comma-style': ['error', 'first'],
    'array-element-newline': ['error', 'never'],
    'padded-blocks': ['error', 'never'],
    'no-multiple-empty-lines': ['error', { max: 0 }],
  };
  const cwd = project(t, {});
  const ours = variant({ config, context: cwd });
  const run = (text, variables) =>
    JSON.stringify(
      vm.runInThisContext(
        `((out, total) => {${preprocess(text, { variables }).replaceAll('KEY', 'a key')}\nreturn out})([], 1)`,
      ),
    );
  const marks = (text) => text.match(/^ *\/\/+ ?#.*|\/\* #.*?\*\/|KEY/gm);

  let fixes = 0;
  await forAll(
    t,
    fc.tuple(statements, fc.subarray(Object.entries(choices), { minLength: 6 })),
    60,
    async ([body, rules]) => {
      let number = 0;
      const before = body.replace(/.*\$.*/g, (line) => line.replaceAll('$', ++number));
      const overrideConfig = [{ rules: Object.fromEntries(rules) }, ...ours];
      const eslint = new VERSIONS[10]({ cwd, overrideConfigFile: true, overrideConfig, fix: true });
      const [{ output: after = before }] = await eslint.lintText(before, { filePath: 'a.js' });
      fixes += after !== before;
      const shown = `${before}\nbecame\n${after}`;
      assert.deepEqual(marks(after), marks(before), shown);
      for (const variables of all) assert.equal(run(after, variables), run(before, variables), shown);
    },
  );
  t.true(fixes > 30, `only ${fixes} texts were fixed`);
});
