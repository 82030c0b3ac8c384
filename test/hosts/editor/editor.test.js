const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const vm = require('node:vm');
const test = require('ava').default;
const ts = require('typescript');
const { openVariant } = require('../../..');
const { editions } = require('../../helpers/command');
const { writeFiles } = require('../../helpers/project');
const { ifPro, tsconfig } = require('../../helpers/typescript');
const { eventually } = require('../conformance/processes');
const { Editor, installPacked, startServer } = require('./tsserver');

const VERSIONS = { 5: 'typescript', 6: 'typescript6' };
const INDEX = 'src/index.ts';
const REFUSAL = 'It would change a directive or break another variant. Make this change by hand.';
const SEATS = ifPro('export const seats = 100;', "export const seats = 'one';");
const ACME = editions({ free: { overlays: [{ from: 'src', to: 'brands/acme' }] } });
const NO_PRO = editions({ free: { forbid: { files: ['src/pro/**'] } } });
const LIBRARY = { 'src/a.ts': 'export const a = 1, a2 = 2;', 'src/b.ts': 'export const b = 1, b2 = 2;' };

const plugins = (variant, rest) => ({ plugins: [{ name: 'variant-loaders/typescript', variant, ...rest }] });
const lines = (...all) => all.map((line) => line.replace(/\n?$/, '\n')).join('');

const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'variant-loaders-')));
const servers = new Map();

test.before(() => installPacked(folder));
test.after.always(async () => {
  for (const server of servers.values()) await server.stop();
  fs.rmSync(folder, { recursive: true, force: true });
});

async function serverOf(typescript) {
  if (!servers.has(typescript)) {
    servers.set(typescript, startServer(typescript, folder));
    const preferences = {
      includeCompletionsForModuleExports: true,
      providePrefixAndSuffixTextForRename: true,
      allowTextChangesInNewFiles: true,
      includeCompletionsForImportStatements: true,
      includeCompletionsWithInsertText: true,
    };
    const formatOptions = { indentSize: 2, tabSize: 2, newLineCharacter: '\n' };
    await servers.get(typescript).request('configure', { preferences, formatOptions });
  }
  return servers.get(typescript);
}

/** A test for each version. `open(files, config)` gives an editor on a project whose chosen variant is free. */
function onEach(title, body) {
  for (const [version, typescript] of Object.entries(VERSIONS)) {
    test.serial(`TypeScript ${version}: ${title}`, async (t) => {
      const server = await serverOf(typescript);
      await body(t, (files, config = editions()) => {
        const editor = new Editor(server, fs.mkdtempSync(path.join(folder, 'app-')));
        writeFiles(editor.root, {
          'tsconfig.json': tsconfig(plugins('free')),
          ...(config && { 'variants.config.json': JSON.stringify(config) }),
          ...files,
        });
        t.teardown(editor.close);
        return editor;
      });
      // The plugin hides its own failures from the editor, and so from a test.
      t.deepEqual(server.failures(), []);
    });
  }
}

onEach('inactive code is dimmed, and the errors are those of the variant', async (t, open) => {
  const editor = open({
    'src/seats.ts': SEATS,
    [INDEX]: lines(
      "import { seats } from './seats';",
      ifPro('const sync = missing;'),
      'sync(seats.toFixed());',
    ),
  });
  t.deepEqual(await editor.errors('src/seats.ts'), []);
  t.deepEqual(await editor.dimmed('src/seats.ts'), ['export const seats = 100;']);
  t.deepEqual(await editor.errors(INDEX), ['5 TS2304 sync', '5 TS2339 toFixed']);
});

onEach(
  'completion and definitions are those of the variant, or of one that has the code',
  async (t, open) => {
    const editor = open({
      'src/seats.ts': SEATS,
      [INDEX]: lines("import { seats } from './seats';", 'seats.length;', ifPro('seats.toFixed;')),
    });
    t.deepEqual(await editor.definitions(INDEX, 'se|ats.length'), ['src/seats.ts:4']);
    t.true((await editor.completions(INDEX, '.|length')).includes('charAt'));
    t.deepEqual(await editor.definitions(INDEX, 'se|ats.toFixed'), ['src/seats.ts:2']);
    t.true((await editor.completions(INDEX, '.|toFixed')).includes('toPrecision'));
  },
);

onEach('strings count, and an error after one stands where it was written', async (t, open) => {
  const source =
    "export const a: 'a long name' = 'NAME', wrong: string = SEATS;\r\nexport const b: string = 1;";
  const editor = open(
    { [INDEX]: source },
    editions({ base: { strings: { NAME: 'a long name', SEATS: 3 } } }),
  );
  t.deepEqual(await editor.errors(INDEX), ['1 TS2322 wrong', '2 TS2322 b']);
  t.deepEqual(await editor.definitions(INDEX, 'wr|ong'), [`${INDEX}:1`]);
});

onEach('unsaved edits are followed, and a broken directive is shown at its line', async (t, open) => {
  const editor = open({
    'src/seats.ts': SEATS,
    [INDEX]: "import { seats } from './seats';\nexport const n: number = seats;",
  });
  t.deepEqual(await editor.errors(INDEX), ['2 TS2322 n']);
  await editor.type('src/seats.ts', SEATS.replace('PRO', '!PRO'));
  t.deepEqual(await editor.errors(INDEX), []);
  await editor.type('src/seats.ts', `\n${SEATS.replace('PRO', 'PRP')}`);
  t.regex((await editor.errors('src/seats.ts')).join('\n'), /^2 PRP is not defined.*Did you mean PRO\?.*$/);
  await editor.type('src/seats.ts', SEATS.replace('/// #endif', ''));
  t.deepEqual(await editor.errors('src/seats.ts'), ['1 #if is never closed. Add #endif.']);
});

onEach('an overlay stands in, though the tsconfig does not list it', async (t, open) => {
  const theme = 'brands/acme/theme.ts';
  const editor = open(
    {
      'tsconfig.json': tsconfig({ ...plugins('free'), rootDir: 'src', outDir: 'out' }),
      ...LIBRARY,
      'src/theme.ts': "export const theme = { base: 1 };\nexport const wrong: number = '';",
      [theme]: "import { a } from './a';\nexport const theme = { acme: a };\nexport const bad: string = a;",
      [INDEX]: "import { theme } from './theme';\nimport { extra } from './extra';\ntheme.acme + extra;",
    },
    ACME,
  );
  t.deepEqual(await editor.errors(theme), ['3 TS2322 bad']);
  t.deepEqual(await editor.completions(INDEX, '.|acme'), ['acme']);
  t.deepEqual(await editor.definitions(INDEX, '|theme.acme'), [`${theme}:2`]);
  t.deepEqual(await editor.errors('src/theme.ts'), []);
  t.deepEqual(await editor.dimmed('src/theme.ts'), [editor.text('src/theme.ts')]);
  t.deepEqual(
    await editor.server.request('compilerOptionsDiagnostics-full', {
      projectFileName: editor.path('tsconfig.json'),
    }),
    [],
  );

  t.deepEqual(await editor.errors(INDEX), ["2 TS2307 './extra'"]);
  writeFiles(editor.root, { 'brands/acme/extra.ts': 'export const extra = 1;' });
  t.deepEqual(await eventually(() => editor.errors(INDEX), []), []);
  await editor.type(theme, 'export const theme = {};');
  t.deepEqual(await editor.errors(INDEX), ['3 TS2339 acme']);
});

onEach('swaps, replaced files and forbidden files hold', async (t, open) => {
  const free = {
    swaps: [{ file: 'src/store.ts', to: './alt/store.ts' }],
    files: { 'src/plan.ts': 'alt/plan.ts' },
    forbid: { files: ['src/pro/**'] },
  };
  const editor = open(
    {
      ...LIBRARY,
      'src/store.ts': 'export const store = { cloud: 1 };',
      'alt/store.ts': 'export const store = { local: 1 };',
      'src/plan.ts': 'export const plan = { pro: 1 };',
      'alt/plan.ts': "import { a } from './a';\n\nexport const plan = { free: a };",
      'src/pro/key.ts': 'export const key = 1;',
      [INDEX]: lines(
        "import { store } from './store';",
        "import { plan } from './plan';",
        "import { key } from './pro/key';",
        'store.local + plan.free + key;',
      ),
    },
    editions({ free }),
  );
  t.deepEqual(await editor.errors(INDEX), ["3 TS2307 './pro/key'"]);
  t.regex((await editor.diagnostics(INDEX))[0].text, /forbidden/);
  t.deepEqual(await editor.definitions(INDEX, '.|local'), ['alt/store.ts:1']);
  t.deepEqual(await editor.definitions(INDEX, '.|free'), ['alt/plan.ts:3']);
  t.deepEqual(await editor.completions(INDEX, '.|free'), ['free']);
  t.deepEqual(await editor.errors('alt/plan.ts'), []);
  t.deepEqual(await editor.dimmed('src/pro/key.ts'), ['export const key = 1;']);
});

onEach('suffixes choose the file, and dim those of other variants', async (t, open) => {
  const editor = open(
    {
      'src/pay.web.ts': 'export const pay = { card: 1 };',
      'src/pay.ios.ts': 'export const pay = { store: 1 };',
      'src/size.ts': 'export const size = 1;',
      'src/size.web.ts': "import { size as base } from './size';\nexport const size = `${base}px`;",
      [INDEX]: lines(
        "import { pay } from './pay';",
        "import { size } from './size';",
        'pay.card + size.length;',
      ),
    },
    editions({ free: { suffixes: ['.web'] }, pro: { suffixes: ['.ios'] } }),
  );
  t.deepEqual([await editor.errors(INDEX), await editor.errors('src/size.web.ts')], [[], []]);
  t.deepEqual(await editor.definitions(INDEX, '.|card'), ['src/pay.web.ts:1']);
  t.deepEqual(await editor.dimmed('src/pay.ios.ts'), ['export const pay = { store: 1 };']);
  writeFiles(editor.root, { 'src/extra.web.ts': 'export const extra = 1;' });
  await editor.type(INDEX, "import { extra } from './extra';\nextra;");
  t.deepEqual(await eventually(() => editor.errors(INDEX), []), []);
});

onEach('merged JSON has the keys of all its layers', async (t, open) => {
  const editor = open(
    {
      'tsconfig.json': tsconfig({ ...plugins('free'), resolveJsonModule: true }),
      'src/en.json': '{\n  "title": "Notes",\n  "upgrade": "Pay",\n  "save": "Save"\n}',
      'acme/en.json': '{ "title": "Acme", "upgrade": null }',
      [INDEX]: lines("import en from './en.json';", 'en.save;', 'en.upgrade;'),
    },
    editions({ free: { overlays: [{ from: 'src', to: 'acme' }], merge: ['src/*.json'] } }),
  );
  t.deepEqual(await editor.errors(INDEX), ['3 TS2339 upgrade']);
  t.deepEqual(await editor.completions(INDEX, '.|save'), ['save', 'title']);
  t.deepEqual(await editor.definitions(INDEX, '.|save'), ['acme/en.json:1']);
  t.deepEqual((await editor.ask('rename', INDEX, editor.at(INDEX, '.|save'))).locs, []);
});

onEach('changes to the config, to what it imports and to the tsconfig are followed', async (t, open) => {
  const config =
    "module.exports = { variants: { free: { variables: require('./flags') }, off: { variables: { PRO: false } } } };";
  const editor = open(
    { [INDEX]: SEATS, 'variants.config.js': config, 'flags.js': 'exports.PRO = false;' },
    null,
  );
  const dims = async (files, expected) => {
    writeFiles(editor.root, files);
    t.deepEqual(await eventually(() => editor.dimmed(INDEX), expected), expected);
  };
  const [pro, free] = [['export const seats = 100;'], ["export const seats = 'one';"]];
  await dims({}, pro);
  const from = editor.server.events.length;
  await dims({ 'flags.js': 'exports.PRO = true;' }, free);
  t.true(editor.server.events.slice(from).some(({ event }) => event === 'projectsUpdatedInBackground'));

  writeFiles(editor.root, { 'variants.config.js': 'module.exports = {' });
  const isWarned = async () =>
    /keeps to its earlier config.*cannot be loaded/.test(await editor.errors(INDEX));
  t.true(await eventually(isWarned, true));
  await dims({}, free);
  await dims({ 'variants.config.js': config, 'tsconfig.json': tsconfig(plugins('off')) }, pro);
  t.deepEqual(await eventually(() => editor.errors(INDEX), []), []);
  await dims({ 'tsconfig.json': tsconfig() }, []);
});

onEach('without a usable variant the editor goes on, and says why', async (t, open) => {
  const editor = open({
    'tsconfig.json': tsconfig(plugins('fre')),
    ...LIBRARY,
    [INDEX]: lines(
      "import { b } from './b';",
      ifPro("import { a } from './a';"),
      'export const n: string = a + b;',
    ),
  });
  const [warning, ...errors] = await editor.errors(INDEX);
  t.regex(warning, /^1 The variant-loaders plugin is off\. There is no variant "fre"\..*Did you mean/);
  t.deepEqual(errors, ['5 TS2322 n']);
  t.is(await editor.whole('organizeImports', INDEX), editor.text(INDEX));
});

onEach("a failure in the plugin leaves TypeScript's own answers", async (t, open) => {
  const config =
    "module.exports = { variants: { free: { swaps: [{ request: /a/, to() { throw new Error('No.'); } }] } } };";
  const source = "import { a } from './a';\nexport const n: string = a;";
  const editor = open({ ...LIBRARY, [INDEX]: source, 'variants.config.js': config }, null);
  const [warning, ...errors] = await editor.errors(INDEX);
  t.regex(warning, /^1 The variant-loaders plugin failed.*No\./);
  t.deepEqual(errors, ['2 TS2322 n']);
  t.deepEqual(await editor.definitions(INDEX, '= |a'), ['src/a.ts:1']);
  t.not(editor.server.failures().length, 0);
});

onEach('Format keeps directives, and formats every branch', async (t, open) => {
  const editor = open({ [INDEX]: ifPro('let  a=1;', 'let  a=2;') });
  t.is(await editor.format(INDEX), ifPro('let a = 1;', 'let a = 2;'));
  const range = { line: 1, offset: 1, endLine: 3, endOffset: 1 };
  t.is(await editor.format(INDEX, 'format', range), ifPro('let a = 1;', 'let  a=2;'));
  const key = { ...editor.at(INDEX, '=1;|'), key: ';' };
  t.is(await editor.format(INDEX, 'formatonkey', key), ifPro('let a = 1;', 'let  a=2;'));

  const heads = (free) => ifPro('function  f(a: 1) {', free);
  await editor.type(INDEX, lines(heads('function  f() {'), 'return;', '}'));
  t.is(await editor.format(INDEX), lines(heads('function f() {'), '  return;', '}'));
});

onEach('in JSX only the inactive elements are dimmed, and Format keeps the directives', async (t, open) => {
  const element = '<p>Notes{/* #if PRO */}<b>Pro</b>{/* #endif */}</p>;\n';
  const editor = open({
    'tsconfig.json': tsconfig({ ...plugins('free'), jsx: 'preserve' }),
    'src/view.tsx': `export const  view=${element}`,
  });
  t.deepEqual(await editor.dimmed('src/view.tsx'), ['<b>Pro</b>']);
  t.is(await editor.format('src/view.tsx'), `export const view = ${element}`);
});

onEach('global declarations in an overlay cover those that a reference names', async (t, open) => {
  const editor = open(
    {
      'src/globals.d.ts': 'declare const brand: number;',
      'brands/acme/globals.d.ts': 'declare const brand: string;',
      [INDEX]: '/// <reference path="./globals.d.ts" />\nexport const name: string = brand;',
    },
    ACME,
  );
  t.deepEqual(await editor.errors(INDEX), []);
  t.deepEqual(await editor.errors('src/globals.d.ts'), []);
  t.deepEqual(await editor.definitions(INDEX, '= |brand'), ['brands/acme/globals.d.ts:1']);
});

onEach('the list of auto-imports follows an unsaved edit in another file', async (t, open) => {
  const editor = open({
    'src/a.ts': ifPro('export const forPro = 1;', 'export const forFree = 1;'),
    [INDEX]: 'export {};\nvoid fo',
  });
  const offered = async () =>
    (await editor.completions(INDEX, 'void fo|')).filter((name) => /^for[PF]/.test(name));
  t.deepEqual(await offered(), ['forFree']);
  await editor.type('src/a.ts', editor.text('src/a.ts').replace('PRO', '!PRO'));
  t.deepEqual(await offered(), ['forPro']);
});

onEach('Organize Imports works between directives, and keeps what any variant uses', async (t, open) => {
  const uses = lines('export const all = [b, x];', ifPro('console.log(a);'));
  const editor = open({
    ...LIBRARY,
    [INDEX]: lines(
      "import { b, b2 } from './b';",
      "import { a } from './a';",
      ifPro("import { b2 as x } from './b';\nimport { a2 } from './a';", "import { a2 as x } from './a';"),
      uses,
    ),
  });
  const branches = ifPro("import { b2 as x } from './b';", "import { a2 as x } from './a';");
  t.is(
    await editor.whole('organizeImports', INDEX),
    lines("import { a } from './a';", "import { b } from './b';", branches, uses),
  );
  const within = lines('import {', '  b2,', ifPro('  b,'), "} from './b';");
  await editor.type(INDEX, lines(within, "import { a2, a } from './a';", 'a + a2 + b2;'));
  t.is(
    await editor.whole('organizeImports', INDEX),
    lines(within, "import { a, a2 } from './a';", 'a + a2 + b2;'),
  );
});

onEach('one-line directives and uncommented code stay with their lines', async (t, open) => {
  const source = lines(
    "import { b } from './b';",
    '// #debug',
    "import { a } from './a';",
    "import { b2 } from './b';",
    ifPro("/// #code import { a2 } from './a';\n/// #code b2 + a2;"),
    'b;',
  );
  const config = editions({ base: { ifdef: { lines: { debug: false }, uncomment: '/// #code ' } } });
  const editor = open({ ...LIBRARY, [INDEX]: source }, config);
  t.is(await editor.whole('organizeImports', INDEX), source);
  t.is(await editor.whole('getCombinedCodeFix', INDEX, { fixId: 'unusedIdentifier_deleteImports' }), source);
});

onEach(
  'a quick fix keeps what is around it, and none removes what another variant needs',
  async (t, open) => {
    const block = ifPro('export const n = a;');
    const editor = open({ ...LIBRARY, [INDEX]: lines("import { a } from './a';", block) });
    t.deepEqual(await editor.fixes(INDEX, 6133), {});

    await editor.type(INDEX, lines('export {};', 'function unused() {', ifPro('  void 0;'), '}'));
    t.deepEqual(await editor.fixes(INDEX, 6133), {});

    await editor.type(INDEX, lines('export {};', ifPro('void 0;', 'function unused() {}'), 'void 1;'));
    t.deepEqual(await editor.fixes(INDEX, 6133), {
      unusedIdentifier: lines('export {};', '/// #if PRO', 'void 0;', '/// #else', '/// #endif', 'void 1;'),
    });

    await editor.type(INDEX, lines("import { a } from './a';", "import { b } from './b';", block));
    t.is(
      await editor.whole('getCombinedCodeFix', INDEX, { fixId: 'unusedIdentifier_deleteImports' }),
      lines("import { a } from './a';", block),
    );
  },
);

onEach("a quick fix does not break a call in another file's inactive code", async (t, open) => {
  const editor = open({
    [INDEX]: 'export function f(n: number, spare: number) { return n; }',
    'src/user.ts': ifPro("import { f } from './index';\nf(1, 2);"),
  });
  const removes = async () =>
    (await editor.whole('getCombinedCodeFix', INDEX, { fixId: 'unusedIdentifier_delete' })) !==
    editor.text(INDEX);
  t.false(await removes());
  await editor.type('src/user.ts', ifPro("import { f } from './index';\nvoid f;"));
  t.true(await removes());
});

onEach('Organize Imports keeps headers, effects and exports in their branches', async (t, open) => {
  const file = (first, pro, last) =>
    lines('#!/usr/bin/env node', '// Header.', first, ifPro(`import './effect';\n${pro}`), 'void [a, b];') +
    last;
  const source = file(
    "import { b } from './b';\nimport { a } from './a';",
    "export { b2 } from './b';\nexport { a2 } from './a';",
    "export { b } from './b';\nexport { a } from './a';",
  );
  const editor = open({ ...LIBRARY, [INDEX]: source });
  const sorted = file(
    "import { a } from './a';\nimport { b } from './b';",
    "export { a2 } from './a';\nexport { b2 } from './b';",
    "export { a } from './a';\nexport { b } from './b';\n",
  );
  t.is(await editor.whole('organizeImports', INDEX), sorted);
  const unclosed = (text) => text.replace('/// #endif\n', '');
  await editor.type(INDEX, unclosed(source));
  t.true(
    (await editor.whole('organizeImports', INDEX)).startsWith(sorted.slice(0, sorted.indexOf('export'))),
  );
});

onEach('an added import reaches every variant that uses it', async (t, open) => {
  const block = ifPro("import { b } from './b';\nb;", "import { a } from './a';");
  const editor = open({ ...LIBRARY, [INDEX]: lines(block, 'export const n = a2;') });
  const isShared = (text, name) => {
    const added = new RegExp(`^import { ${name} } from ['"]\\./.['"];\n+`, 'm').exec(text)?.[0];
    t.truthy(added, text);
    t.is(text.replace(added, '').replace(/\n+/g, '\n'), editor.text(INDEX));
    t.true(text.includes(block), text);
  };
  isShared((await editor.fixes(INDEX, 2304)).import, 'a2');
  isShared(await editor.autoImport(INDEX, 'a2|;', 'a2'), 'a2');
  await editor.type(INDEX, lines(block, 'export const n = b2;'));
  isShared(await editor.autoImport(INDEX, 'b2|;', 'b2'), 'b2');
  isShared(await editor.whole('getCombinedCodeFix', INDEX, { fixId: 'fixMissingImport' }), 'b2');
});

onEach(
  "an added import names no overlay, and a forbidden file only under its user's condition",
  async (t, open) => {
    const branded = open(
      {
        'src/theme.ts': 'export const theme = 1;',
        'brands/acme/theme.ts': 'export const theme = 2;',
        [INDEX]: 'export const n = theme;\n',
      },
      ACME,
    );
    const expected = 'import { theme } from "./theme";\n\nexport const n = theme;\n';
    t.is((await branded.fixes(INDEX, 2304)).import, expected);
    t.is(await branded.autoImport(INDEX, 'theme|', 'theme'), expected);
    await branded.type(INDEX, 'import them');
    const { entries } = await branded.ask('completionInfo', INDEX, branded.at(INDEX, 'them|'));
    t.is(entries.find(({ name }) => name === 'theme').insertText, 'import { theme } from "./theme";');

    const source = lines('export {};', ifPro('sync();'));
    const editor = open({ 'src/pro/sync.ts': 'export const sync = () => {};', [INDEX]: source }, NO_PRO);
    t.is(
      await editor.autoImport(INDEX, 'sync|(', 'sync'),
      `${ifPro('import { sync } from "./pro/sync";')}\n${source}`,
    );
  },
);

onEach('a refactoring reaches other branches, and moves no code out of its own', async (t, open) => {
  const editor = open({ [INDEX]: lines('export {};', 'const n = 5;', 'void n;', ifPro('void [n];')) });
  t.deepEqual(await editor.refactor(INDEX, ['const |n'], 'Inline variable'), {
    [INDEX]: lines('export {};', 'void 5;', ifPro('void [5];')),
  });

  await editor.type(INDEX, lines('export {};', ifPro('const n = 100;', 'const n = 1;'), 'void n;'));
  t.is(await editor.refactor(INDEX, ['const |n = 1;'], 'Inline variable'), REFUSAL);

  await editor.type(INDEX, lines('export function f() {', ifPro("  return 'secret' + 1;"), '}'));
  const secret = ["|'secret'", '+ 1|'];
  t.is(await editor.refactor(INDEX, secret, 'Extract Symbol', 'function_scope_1'), REFUSAL);
  t.deepEqual(await editor.refactor(INDEX, secret, 'Extract Symbol', 'constant_scope_0'), {
    [INDEX]: lines(
      'export function f() {',
      ifPro("  const newLocal = 'secret' + 1;\n  return newLocal;"),
      '}',
    ),
  });
});

onEach('a refactoring takes whole blocks along, and mends inactive code in other files', async (t, open) => {
  const moved = lines('export function f() {', ifPro('  return 100;'), '}');
  const editor = open({
    [INDEX]: lines('export const first = 1;', moved),
    'src/user.ts': ifPro("import { f } from './index';\nf();"),
  });
  const texts = await editor.refactor(INDEX, ['|export function', '#endif\n}|'], 'Move to a new file');
  t.is(texts['src/f.ts'].replace(/^ +(?=\/)/gm, '').trim(), moved.trim());
  t.is(texts['src/user.ts'], ifPro('import { f } from "./f";\nf();'));

  // TypeScript would export only one of the two.
  await editor.type(INDEX, lines('export {};', ifPro('const n = 100;', 'const n = 1;'), 'void n;'));
  t.is(await editor.refactor(INDEX, ['|void n', 'void n;|'], 'Move to a new file'), REFUSAL);
});

const PROGRAM = `/// #if PRO
import { b } from './b';
/// #endif
import { a, a2 } from './a';
const shared = 5;
/// #if PRO
const limit = 'PRO_limit' + b;
/// #else
const limit = 'FREE_limit';
/// #endif
function add(x: number, y: number) {
  /// #if PRO
  x += shared;
  /// #endif
  return x + y;
}
const twice = (n: number) => {
  /// #if PRO
  note('PRO_twice');
  /// #endif
  return n * 2;
};
function unused(spare: number, extra = 1) {
  const local = 3;
  /// #if PRO
  note(local + extra);
  /// #endif
}
note([limit, add(a, 2), /* #if PRO */ 'PRO_item', /* #endif */ twice(4)]);
note('one' + /* #if PRO */ 'PRO_part' + /* #endif */ a);
/// #if PRO
note(add(a2, 7));
/// #else
note('FREE_last' + shared);
/// #endif
`;

/** What each variant of the edited project does, and whether it holds the other's text. */
function behaviourOf(editor, texts) {
  return ['free', 'pro'].map((variant) => {
    const view = openVariant({ context: editor.root, variant });
    const [notes, modules, codes] = [[], new Map(), []];
    const load = (request) => {
      const name = path.posix.join('src', `${request}.ts`);
      if (modules.has(name)) return modules.get(name);
      const source = texts[name] ?? editor.text(name);
      codes.push(view.transform(source, name)?.code ?? source);
      modules.set(name, {});
      const script = ts.transpile(codes.at(-1), { module: 'CommonJS', target: 'ES2020' });
      vm.compileFunction(script, ['exports', 'require', 'note'])(modules.get(name), load, (one) =>
        notes.push(one),
      );
      return modules.get(name);
    };
    load('./index');
    return { notes, marks: [...new Set(codes.join().match(/(?:PRO|FREE)_\w+/g))].sort() };
  });
}

onEach('no refactoring or quick fix on any line changes what a variant does', async (t, open) => {
  const editor = open({
    ...LIBRARY,
    'src/note.d.ts': 'declare function note(value: unknown): void;',
    [INDEX]: PROGRAM,
  });
  const expected = behaviourOf(editor, {});
  let applied = 0;
  const check = (title, edits) => {
    const texts = editor.preview(edits);
    applied += Math.min(1, edits.length);
    t.deepEqual(behaviourOf(editor, texts), expected, `${title}\n${texts[INDEX]}`);
  };
  // Each statement, function, sum and variable's name, as the selection.
  const file = ts.createSourceFile(INDEX, PROGRAM, 'ES2020', true);
  const nodes = [...file.statements];
  for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
  const isWorthTrying = (node) =>
    ts.isStatement(node) ||
    ts.isArrowFunction(node) ||
    ts.isBinaryExpression(node) ||
    (ts.isVariableDeclaration(node.parent) && node.parent.name === node);
  for (const node of nodes.filter(isWorthTrying)) {
    const [start, end] = [node.getStart(), node.end].map((offset) =>
      file.getLineAndCharacterOfPosition(offset),
    );
    const range = {
      startLine: start.line + 1,
      startOffset: start.character + 1,
      endLine: end.line + 1,
      endOffset: end.character + 1,
    };
    for (const { name: refactor, actions } of await editor.ask('getApplicableRefactors', INDEX, {
      ...range,
      triggerReason: 'invoked',
    })) {
      // A call that is moved to a file which nothing imports is meant not to run.
      if (refactor.startsWith('Move') && (node.parent !== file || ts.isExpressionStatement(node))) continue;
      for (const { name: action } of actions) {
        const { edits } = await editor.ask('getEditsForRefactor', INDEX, { ...range, refactor, action });
        check(`${refactor}, ${action}: ${node.getText()}`, edits);
      }
    }
  }
  for (const { start, end, code } of (await editor.diagnostics(INDEX)).filter(({ source }) => !source)) {
    const range = {
      startLine: start.line,
      startOffset: start.offset,
      endLine: end.line,
      endOffset: end.offset,
    };
    for (const { description, changes } of await editor.ask('getCodeFixes', INDEX, {
      ...range,
      errorCodes: [code],
    }))
      check(description, changes);
  }
  t.true(applied > 30, `Only ${applied} edits were made.`);
});

onEach('a paste adds its imports outside the blocks', async (t, open) => {
  const block = ifPro("import { a } from './a';");
  const editor = open({
    ...LIBRARY,
    'src/from.ts': "import { b } from './b';\nvoid b;",
    [INDEX]: lines(block, 'void 0;'),
  });
  const place = editor.at(INDEX, '0;|');
  const spans = [{ start: { line: 2, offset: 1 }, end: { line: 2, offset: 8 } }];
  const { edits } = await editor.ask('getPasteEdits', INDEX, {
    pastedText: ['void b;'],
    pasteLocations: [{ start: place, end: place }],
    copiedFrom: { file: editor.path('src/from.ts'), spans },
  });
  const text = editor.preview(edits)[INDEX];
  t.true(text.includes(block), text);
  t.is(text.replace(block, ''), "import { b } from './b';\nvoid 0;void b;\n");
});

onEach('renaming a file mends the imports in every branch', async (t, open) => {
  const editor = open({
    ...LIBRARY,
    [INDEX]: ifPro("import { a } from './a';", "import { a2 } from './a';"),
  });
  const paths = { oldFilePath: editor.path('src/a.ts'), newFilePath: editor.path('src/c.ts') };
  t.deepEqual(editor.preview(await editor.ask('getEditsForFileRename', INDEX, paths)), {
    [INDEX]: editor.text(INDEX).replaceAll('./a', './c'),
  });
});

onEach('Rename reaches the other branches, overlays, and branches that no variant takes', async (t, open) => {
  const files = {
    'src/seats.ts': SEATS,
    'brands/pro/seats.ts': 'export const seats = 3;',
    [INDEX]: lines(
      "import { seats } from './seats';",
      'void seats;',
      ifPro('void [seats];'),
      '// #remove',
      'seats;',
      '// #endremove',
    ),
    'src/other.ts': ifPro('export const seats = 0;', 'export const seats = 1;'),
  };
  const config = editions();
  config.variants.branded = { extends: 'pro', overlays: [{ from: 'src', to: 'brands/pro' }] };
  const editor = open(files, config);
  const renamed = (...names) =>
    Object.fromEntries(names.map((name) => [name, files[name].replace(/(?<!\/)seats/g, 'users')]));
  const all = renamed('src/seats.ts', 'brands/pro/seats.ts', INDEX);
  t.deepEqual(await editor.rename('src/seats.ts', "|seats = 'one'", 'users'), all);
  t.deepEqual(await editor.rename('src/seats.ts', '|seats = 100', 'users'), all);
  await editor.type('src/other.ts', ifPro('export const key = 1; // key').replace('PRO', "PRO !== 'key'"));
  t.deepEqual(await editor.rename('src/other.ts', '|key = 1', 'id', { findInComments: true }), {
    'src/other.ts': editor.text('src/other.ts').replace('key = 1; // key', 'id = 1; // id'),
  });
  await editor.type('src/other.ts', files['src/other.ts']);
  t.deepEqual(await editor.rename('src/other.ts', '|seats = 1', 'users'), renamed('src/other.ts'));
  t.deepEqual(await editor.rename(INDEX, 'void |seats', 'users'), {
    [INDEX]: renamed(INDEX)[INDEX].replace('{ users }', '{ seats as users }'),
  });
});

onEach(
  'a JavaScript project with CRLF is served, and its edits are guarded without checkJs',
  async (t, open) => {
    const crlf = (text) => text.replaceAll('\n', '\r\n');
    const source = crlf(
      lines("import { a } from './a';", ifPro('export const n = a;', 'export const n = 1;')),
    );
    const editor = open({
      'app/jsconfig.json': tsconfig(plugins('free'), {}),
      'app/a.js': 'export const a = 1;',
      'app/index.js': source,
    });
    t.deepEqual(await editor.dimmed('app/index.js'), ['export const n = a;']);
    t.deepEqual(await editor.errors('app/index.js'), []);
    t.deepEqual(await editor.fixes('app/index.js', 6133), {});
    await editor.ask('configure', 'app/index.js', { formatOptions: { newLineCharacter: '\r\n' } });
    t.is(await editor.whole('organizeImports', 'app/index.js'), source);
  },
);

onEach('a project that is opened through a link has its overlays', async (t, open) => {
  const editor = open(
    {
      'src/theme.ts': 'export const theme = 1;',
      'brands/acme/theme.ts': 'export const theme: string = 1;',
      [INDEX]: "import { theme } from './theme';\nvoid theme;",
    },
    ACME,
  );
  fs.symlinkSync(editor.root, `${editor.root}-link`, 'junction');
  editor.root += '-link';
  t.deepEqual(await editor.definitions(INDEX, 'void |theme'), ['brands/acme/theme.ts:1']);
  t.deepEqual(await editor.errors('brands/acme/theme.ts'), ['1 TS2322 theme']);
  t.deepEqual(await editor.dimmed('brands/acme/theme.ts'), []);
});

onEach('a referenced project is seen as the variant, and need not be built', async (t, open) => {
  const options = { ...plugins('free'), composite: true, outDir: 'out' };
  const editor = open({
    'core/tsconfig.json': tsconfig(options),
    'core/src/seats.ts': SEATS,
    'app/tsconfig.json': tsconfig(options, { include: ['src'], references: [{ path: '../core' }] }),
    'app/src/index.ts': "import { seats } from '../../core/src/seats';\nexport const n: number = seats;",
  });
  t.deepEqual(await editor.errors('app/src/index.ts'), ['2 TS2322 n']);
  t.deepEqual(await editor.definitions('app/src/index.ts', '= |seats'), ['core/src/seats.ts:4']);
  const texts = await editor.rename('core/src/seats.ts', '|seats = 100', 'users');
  t.is(texts['core/src/seats.ts'], SEATS.replaceAll('seats', 'users'));
  t.is(texts['app/src/index.ts'], editor.text('app/src/index.ts').replace(/(?<!\/)seats/g, 'users'));
});
