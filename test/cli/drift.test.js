const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const test = require('ava').default;
const fc = require('fast-check');
const { mergeText } = require('../../dist/cli/drift/mergeText');
const { command, editions, projectWith } = require('../helpers/command');
const { commit, git } = require('../helpers/git');
const { writeFiles } = require('../helpers/project');
const { forAll } = require('../helpers/properties');

const LOCK = 'variants.lock.json';
const BRANDS = { variants: { plain: {}, acme: { overlays: [{ from: 'src', to: 'acme' }] } } };
const read = (root, file, encoding = 'utf8') => fs.readFileSync(path.join(root, file), encoding);
const pairsIn = (root) =>
  Object.entries(JSON.parse(read(root, LOCK)).files).map(([cover, all]) => `${cover} ${Object.keys(all)}`);
/** Three places that can change apart from each other. */
const text = ({ top = 'top', middle = 'middle', end = 'end' } = {}) =>
  `${top}\n1\n2\n${middle}\n3\n4\n${end}\n`;
const FILES = { 'src/a.js': text(), 'acme/a.js': text({ top: 'acme' }) };

async function accepted(t, files = FILES, config = BRANDS) {
  const root = commit(projectWith(t, config, files));
  const { status, stderr } = await command(root, 'drift --accept');
  t.is(status, 0, stderr);
  return commit(root);
}

test('--accept records overlays, files and swaps, sorted, under the name that git gives the text', async (t) => {
  const config = editions({
    free: {
      files: { 'src/b.js': 'src/b.free.js' },
      swaps: [
        { file: 'src/c.js', to: './stubs/c' },
        { file: 'node_modules/kit/index.js', to: './stubs/kit.js' },
        { file: 'src/d.js', to: false },
      ],
    },
    pro: { overlays: [{ from: 'src', to: 'acme' }] },
  });
  const names = [
    'src/b.js',
    'src/b.free.js',
    'src/c.js',
    'src/d.js',
    'stubs/c.js',
    'stubs/kit.js',
    'acme/own.js',
  ];
  const files = [...names, 'node_modules/kit/index.js', 'acme/c.ts'].map((name) => [name, name]);
  const root = await accepted(t, { ...FILES, ...Object.fromEntries(files) }, config);
  t.deepEqual(pairsIn(root), [
    'acme/a.js src/a.js',
    'acme/c.ts src/c.js',
    'src/b.free.js src/b.js',
    'stubs/c.js src/c.js',
    'stubs/kit.js node_modules/kit/index.js',
  ]);
  t.like(JSON.parse(read(root, LOCK)), {
    version: 1,
    files: { 'acme/a.js': { 'src/a.js': git(root, 'hash-object', 'src/a.js').trim() } },
  });
  t.like(await command(root, 'drift'), { status: 0, stdout: 'No drift in 5 covering files.\n' });
});

test('it shows how an original has changed, once for all that cover it, and what is gone or new', async (t) => {
  const config = { variants: { ...BRANDS.variants, beta: { overlays: [{ from: 'src', to: 'beta' }] } } };
  const root = await accepted(
    t,
    { ...FILES, 'beta/a.js': 'beta', 'src/b.js': 'b', 'acme/b.js': 'B' },
    config,
  );
  writeFiles(root, {
    'src/a.js': text({ end: 'fixed' }),
    'src/b.js': null,
    'src/c.js': 'c',
    'acme/c.js': 'C',
  });
  const { status, stdout } = await command(root, 'drift');
  t.is(status, 1);
  t.deepEqual(stdout.match(/^(?:\w+\/|[-+]\w|Drift).*/gm), [
    'acme/a.js: Its original, src/a.js, has changed.',
    'beta/a.js: Its original, src/a.js, has changed.',
    '-end',
    '+fixed',
    'acme/c.js: Its original, src/c.js, is not in the lock yet.',
    'acme/b.js: Its original, src/b.js, is gone.',
    'Drift in 3 of 3 covering files. Run "variant-loaders drift --merge", or update them and run it with --accept.',
  ]);

  await command(root, 'drift --accept acme');
  t.deepEqual((await command(root, 'drift')).stdout.match(/^\w+\/.*?:/gm), ['beta/a.js:']);
  await command(root, 'drift --accept src/a.js');
  t.is((await command(root, 'drift')).status, 0);
  t.like(await command(root, 'drift --accept src/typo.js'), { status: 2 });

  writeFiles(root, { 'acme/c.js': null });
  await command(root, 'drift --accept');
  t.deepEqual(pairsIn(root), ['acme/a.js src/a.js', 'beta/a.js src/a.js']);
});

test('line ends are no drift, and a merge keeps those of the covering file, and its encoding', async (t) => {
  const crlf = (content) => content.replaceAll('\n', '\r\n');
  const wide = (content) => Buffer.from(`\uFEFF${crlf(content)}`, 'utf16le');
  const root = await accepted(t, { 'src/a.js': crlf(text()), 'acme/a.js': wide(text({ top: 'acmé' })) });
  writeFiles(root, { 'src/a.js': text() });
  t.is((await command(root, 'drift')).status, 0);

  writeFiles(root, { 'src/a.js': text({ end: 'fixed' }) });
  t.like(await command(root, 'drift --merge'), { status: 0 });
  t.deepEqual(read(root, 'acme/a.js', null), wide(text({ top: 'acmé', end: 'fixed' })));
});

test('without the earlier text it still reports the drift, and says why it shows and merges nothing', async (t) => {
  const root = await accepted(t);
  writeFiles(root, { 'src/a.js': text({ end: 'fixed' }) });
  const clone = path.join(root, '../clone');
  git(commit(root), 'clone', '--quiet', '--depth', '1', pathToFileURL(root).href, clone);
  const shown = await command(clone, 'drift');
  t.is(shown.status, 1);
  t.regex(shown.stdout, /has changed\.\nNo difference is shown, as this shallow clone lacks .*--unshallow/);
  const merged = await command(clone, 'drift --merge');
  t.is(merged.status, 1);
  t.regex(merged.stdout, /Not merged .* shallow clone/);
  t.is(git(clone, 'status', '--porcelain'), '');

  writeFiles(clone, { '.git': null });
  t.regex((await command(clone, 'drift')).stdout, /No difference is shown, as .* in no repository/);
  t.like(await command(root, 'drift', { env: { PATH: '' } }), { status: 1, stderr: '' });
});

test('--merge accepts the clean merges, and never a conflict', async (t) => {
  const root = await accepted(t, { ...FILES, 'src/b.js': text(), 'acme/b.js': text({ end: 'acme' }) });
  writeFiles(root, { 'src/a.js': text({ end: 'fixed' }), 'src/b.js': text({ end: 'fixed' }) });
  const { status, stdout } = await command(root, 'drift --merge');
  t.is(status, 1);
  t.regex(
    stdout,
    /^acme\/a\.js: Merged the changes of src\/a\.js\.\nacme\/b\.js: Has a conflict with src\/b\.js\./,
  );
  t.is(read(root, 'acme/a.js'), text({ top: 'acme', end: 'fixed' }));
  const conflict = text({ end: '<<<<<<< acme/b.js\nacme\n=======\nfixed\n>>>>>>> src/b.js' });
  t.is(read(root, 'acme/b.js'), conflict);

  commit(root);
  t.regex((await command(root, 'drift --merge')).stdout, /acme\/b\.js has an unresolved conflict/);
  t.like(await command(root, 'drift --accept'), { status: 1 });
  t.is(git(root, 'status', '--porcelain'), '');

  writeFiles(root, { 'acme/b.js': text({ end: 'acme, fixed' }) });
  await command(root, 'drift --accept acme/b.js');
  t.is((await command(root, 'drift')).status, 0);
});

test('--merge leaves uncommitted work and binary files alone', async (t) => {
  const image = (byte) => Buffer.from([137, 0, 0, byte, 1]);
  const root = await accepted(t, { ...FILES, 'src/logo.png': image(1), 'acme/logo.png': image(2) });
  const work = text({ top: 'acme', middle: 'work' });
  writeFiles(root, { 'src/a.js': text({ end: 'fixed' }), 'acme/a.js': work, 'src/logo.png': image(3) });
  const { status, stdout } = await command(root, 'drift --merge');
  t.is(status, 1);
  t.regex(stdout, /a\.js\. It has work that is in no git commit\.\n.*logo\.png\. It is not text\./);
  t.deepEqual([read(root, 'acme/a.js'), read(root, 'acme/logo.png', null)], [work, image(2)]);
  t.is(git(root, 'status', '--porcelain', LOCK), '');
});

test('one --merge carries a change through overlays and suffixes', async (t) => {
  const config = { variants: { ios: { suffixes: ['.native', '.ios'], ...BRANDS.variants.acme } } };
  const layers = {
    'acme/a.js': { top: 'ios', middle: 'acme' },
    'src/a.ios.js': { top: 'ios' },
    'src/a.native.js': { top: 'native' },
    'src/a.js': {},
  };
  const filesWith = (end) => Object.entries(layers).map(([file, own]) => [file, text({ ...own, end })]);
  const root = await accepted(t, Object.fromEntries(filesWith('end')), config);
  t.deepEqual(pairsIn(root), [
    'acme/a.js src/a.ios.js',
    'src/a.ios.js src/a.native.js',
    'src/a.native.js src/a.js',
  ]);
  writeFiles(root, { 'src/a.js': text({ end: 'fixed' }) });
  t.is((await command(root, 'drift --merge')).status, 0);
  for (const [file, expected] of filesWith('fixed')) t.is(read(root, file), expected);
  t.is((await command(root, 'drift')).status, 0);
});

test('--merge does not bring text into a variant that lacks or forbids it', async (t) => {
  const dimensions = {
    edition: {
      free: { swaps: [{ file: 'src/sync.js', to: './src/noSync.js' }] },
      pro: { overlays: [{ from: 'src', to: 'pro' }], owns: ['src/sync.js'] },
    },
    brand: { acme: BRANDS.variants.acme },
  };
  const files = {
    ...FILES,
    'pro/a.js': text(),
    'src/sync.js': text(),
    'src/noSync.js': text({ top: 'none' }),
  };
  const root = await accepted(t, files, { dimensions });
  writeFiles(root, { 'pro/a.js': text({ end: 'SECRET' }), 'src/sync.js': text({ end: 'SECRET' }) });
  const { status, stdout } = await command(commit(root), 'drift --merge');
  t.is(status, 1);
  t.regex(stdout, /acme\/a\.js: Not merged with pro\/a\.js\. In free-acme it stands for src\/a\.js\./);
  t.regex(stdout, /noSync\.js: Not merged with src\/sync\.js\. The original is forbidden in free-acme\./);
  t.is(git(root, 'status', '--porcelain'), '');
});

test('--merge leaves alone a file that wraps its original', async (t) => {
  const root = await accepted(t, { 'src/a.js': text(), 'acme/a.js': "export * from './a.js';\n" });
  writeFiles(root, { 'src/a.js': text({ end: 'new' }) });
  const { status, stdout } = await command(commit(root), 'drift --merge');
  t.is(status, 1);
  t.regex(stdout, /acme\/a\.js: Not merged with src\/a\.js\. It imports its original/);
  t.is(git(root, 'status', '--porcelain'), '');
});

test('a merged JSON file gets the changes of its original anyway, so it has no drift', async (t) => {
  const files = { ...FILES, 'src/en.json': '{ "a": 1 }', 'acme/en.json': '{ "a": 2 }' };
  const root = await accepted(t, files, { ...BRANDS, base: { merge: ['src/*.json'] } });
  t.deepEqual(pairsIn(root), ['acme/a.js src/a.js']);
});

test('a link to the original is no copy of it', async (t) => {
  const root = projectWith(t, BRANDS, { ...FILES, 'src/b.js': 'b' });
  fs.symlinkSync('../src/b.js', path.join(root, 'acme/b.js'));
  await command(root, 'drift --accept');
  t.deepEqual(pairsIn(root), ['acme/a.js src/a.js']);
});

test('git merges two branches that accepted neighbouring files', async (t) => {
  const root = await accepted(t, { ...FILES, 'src/b.js': 'b', 'acme/b.js': 'B' });
  for (const name of ['a', 'b']) {
    git(root, 'checkout', '--quiet', '-b', name, name === 'a' ? 'HEAD' : 'HEAD~');
    writeFiles(root, { [`src/${name}.js`]: 'changed' });
    await command(root, 'drift --accept');
    commit(root);
  }
  git(root, 'merge', '--no-edit', 'a');
  t.is((await command(root, 'drift')).status, 0);
});

test('a broken or newer lock is a clear error, and is not overwritten', async (t) => {
  const locks = {
    '{ "version": 1,': /The lock is broken: it is not JSON/,
    null: /The lock is broken: it needs "version": 1 and "files"/,
    '{ "version": 1, "files": { "a": { "b": 1 } } }': /the entry of a has no hash for b\. Restore it/,
    '{ "version": 2 }': /format 2, which is newer .* Update variant-loaders/,
    '{\n<<<<<<< HEAD\n}': /unresolved git conflict/,
  };
  const root = projectWith(t, BRANDS, FILES);
  for (const [lock, message] of Object.entries(locks)) {
    writeFiles(root, { [LOCK]: lock });
    const { status, stderr } = await command(root, 'drift --accept');
    t.deepEqual([status, read(root, LOCK)], [2, lock]);
    t.regex(stderr, /^error: variants\.lock\.json {2}/);
    t.regex(stderr, message);
  }
  t.regex(
    (await command(root, 'check')).stdout,
    /^variants\.lock\.json:1:1 error: The lock has an unresolved/,
  );
});

test('once the lock exists, check warns of drift and of a copy, and an export leaves the lock out', async (t) => {
  const root = projectWith(t, BRANDS, { ...FILES, 'src/b.js': 'b\n', 'acme/b.js': 'b\r\n' });
  const warnings = async () => (await command(root, 'check')).stdout.match(/.* warning: .*/g);
  t.is(await warnings(), null);
  t.regex((await command(root, 'drift')).stdout, /^There is no variants\.lock\.json/);
  await command(root, 'drift --accept');
  writeFiles(root, { 'src/a.js': text({ end: 'fixed' }) });
  t.deepEqual(await warnings(), [
    'acme/a.js:1:1 warning: Its original, src/a.js, has changed. "variant-loaders drift" shows how.',
    'acme/b.js:1:1 warning: This file equals its original, src/b.js, and only keeps later changes out. Remove it.',
  ]);
  await command(root, 'export --variant plain --out ../out');
  t.deepEqual(fs.readdirSync(path.join(root, '../out')), ['src']);
});

test('a merge loses no line of either side, and is clean if they changed different places', async (t) => {
  const changes = fc.subarray(['top', 'middle', 'end']);
  const lineEnd = fc.constantFrom('\n', '\r\n');
  await forAll(t, fc.tuple(changes, changes, lineEnd, lineEnd), 40, ([ours, theirs, ourEnd, theirEnd]) => {
    const edits = (places, who) => Object.fromEntries(places.map((place) => [place, `${who} ${place}`]));
    const [own, other] = [edits(ours, 'brand'), edits(theirs, 'base')];
    const side = (changed, end) => Buffer.from(text(changed).replaceAll('\n', end));
    const sides = [side(own, ourEnd), side({}, '\n'), side(other, theirEnd)];
    const { content, hasConflict } = mergeText(sides, ['a', 'b', 'c']);

    t.is(
      hasConflict,
      ours.some((place) => theirs.includes(place)),
    );
    if (!hasConflict) t.deepEqual(content, side({ ...own, ...other }, ourEnd));
    for (const line of [...Object.values(own), ...Object.values(other)])
      t.true(content.includes(line + ourEnd));
  });
});
