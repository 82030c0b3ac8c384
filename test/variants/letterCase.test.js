// On the disks of macOS and Windows, `./Licence` finds licence.js. Node's `fs` is made to answer as they do.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default.serial;
const { openForHost, routeImport } = require('../../dist/variants');
const { project } = require('../helpers/project');

function ignoreCase(t) {
  const { readdirSync, statSync } = fs;
  const find = (file) => {
    if (file === path.dirname(file)) return file;
    const [folder, name] = [find(path.dirname(file)), path.basename(file)];
    const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
    return path.join(folder, names.find((one) => one.toLowerCase() === name.toLowerCase()) ?? name);
  };
  fs.readdirSync = (file, options) => readdirSync(find(file), options);
  fs.statSync = (file, options) => statSync(find(file), options);
  t.teardown(() => Object.assign(fs, { readdirSync, statSync }));
}

function open(t) {
  const root = project(t, { 'src/licence.js': '', 'acme/licence.js': '', 'src/pro/sync.js': '' });
  const acme = { overlays: [{ from: 'src', to: 'acme' }], forbid: { files: ['src/pro/sync.js'] } };
  return () => openForHost({ config: { variants: { acme } }, variant: 'acme' }, root).view.snapshot();
}

test('an overlay and forbid.files apply to a name in other letter case, where the disk ignores that', (t) => {
  const viewOf = open(t);
  ignoreCase(t);
  const view = viewOf();
  const resolve = (request, from) => ({ answer: {}, file: path.resolve(from, '..', `${request}.js`) });
  for (const request of ['./Licence', '../SRC/licence']) {
    const { file } = routeImport(view, { request, issuer: view.absolute('src/main.js') }, { resolve });
    t.is(view.nameOf(file), 'acme/licence.js');
  }
  t.is(view.nameOf(view.locate('src/Licence.js')), 'acme/licence.js');
  t.true(view.forbids('src/Pro/Sync.js'));
});

test('they apply only to the very name elsewhere', (t) => {
  const view = open(t)();
  t.is(view.forbids('src/Pro/Sync.js'), fs.existsSync(view.absolute('src/Pro/Sync.js')));
});
