// Runs the examples in the README and the manual. The guide needs the tools of test/hosts, and is run there.
const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default;
const { followPage, hasExamples, readPage } = require('./helpers/docs');
const { packageRoot, project } = require('./helpers/project');

const pages = ['README.md', ...fs.readdirSync(path.join(packageRoot, 'docs')).map((name) => `docs/${name}`)];

/** A project in which this package, and the tools that it is tested with, are installed. */
function installedProject(t) {
  const root = project(t, {});
  const tools = path.join(packageRoot, 'node_modules');
  const installed = path.join(root, '../node_modules');
  fs.mkdirSync(path.join(installed, '.bin'));
  for (const name of fs.readdirSync(tools).filter((name) => !name.startsWith('.'))) {
    fs.symlinkSync(path.join(tools, name), path.join(installed, name));
  }
  for (const name of ['webpack', 'tsc', 'eslint'])
    fs.symlinkSync(path.join(tools, '.bin', name), path.join(installed, '.bin', name));
  fs.symlinkSync(path.join(packageRoot, 'dist/cli/index.js'), path.join(installed, '.bin/variant-loaders'));
  return root;
}

for (const page of pages.filter((page) => page !== 'docs/guide.md' && hasExamples(page)))
  test(`the examples in ${page} give what it shows`, (t) => followPage(t, installedProject(t), page));

test('every link leads to a file and a heading that exist', (t) => {
  const anchorsOf = (page) =>
    [...readPage(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    for (const [link, file, anchor] of readPage(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file === '' ? page : path.join(path.dirname(page), file);
      t.true(fs.existsSync(path.join(packageRoot, target)), `${page}: ${link}`);
      if (anchor) t.true(anchorsOf(target).includes(anchor), `${page}: ${link}`);
    }
  }
});

test('the README lists every page', (t) => {
  t.deepEqual(
    pages.slice(1).filter((page) => !readPage('README.md').includes(`(${page})`)),
    [],
  );
});
