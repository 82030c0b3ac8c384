const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const packageRoot = path.join(__dirname, '../..');

/** A folder under fixtures. Builds only read it. */
const fixture = (name) => path.join(packageRoot, 'fixtures', name);

/** Writes `{ 'a/b.js': content }` below `root`. `null` deletes a file. */
function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (content === null) fs.rmSync(file, { recursive: true });
    else fs.writeFileSync(file, content);
  }
}

/** The files below `root`, as `writeFiles` takes them. */
function readFiles(root) {
  const names = fs
    .readdirSync(root, { recursive: true })
    .filter((name) => fs.statSync(path.join(root, name)).isFile());
  return Object.fromEntries(
    names.sort().map((name) => [name.replaceAll('\\', '/'), fs.readFileSync(path.join(root, name), 'utf8')]),
  );
}

/** Bundlers distrust files that changed just before a build, and would rebuild them. */
function backdate(root) {
  const past = new Date(Date.now() - 60_000);
  const entries = fs.readdirSync(root, { withFileTypes: true }).filter((entry) => !entry.isSymbolicLink());
  for (const entry of entries) {
    if (entry.isDirectory()) backdate(path.join(root, entry.name));
    else fs.utimesSync(path.join(root, entry.name), past, past);
  }
  fs.utimesSync(root, past, past);
}

/** A temporary project that has this package installed. It is removed when the test ends. */
function project(t, files) {
  const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'variant-loaders-')));
  t.teardown(() => fs.rmSync(parent, { recursive: true, force: true }));
  const root = path.join(parent, 'app');
  fs.mkdirSync(root);
  fs.mkdirSync(path.join(parent, 'node_modules'));
  fs.symlinkSync(packageRoot, path.join(parent, 'node_modules/variant-loaders'), 'junction');
  writeFiles(root, files);
  backdate(parent);
  return root;
}

const GATED = "module.exports = 'free';\n/// #if PRO\nmodule.exports = 'SECRET';\n/// #endif\n";

module.exports = { backdate, fixture, GATED, packageRoot, project, readFiles, writeFiles };
