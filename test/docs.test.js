// Runs the examples in the README and the manual. docs/architecture.md says how to write one.
const { exec } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const vm = require('node:vm');
const test = require('ava').default;
const { build } = require('./helpers/build');
const { GIT_USER } = require('./helpers/git');
const { packageRoot, project, writeFiles } = require('./helpers/project');

const pages = ['README.md', ...fs.readdirSync(path.join(packageRoot, 'docs')).map((name) => `docs/${name}`)];
const read = (page) => fs.readFileSync(path.join(packageRoot, page), 'utf8');
const linesOf = (text) => text.split('\n').flatMap((line) => line.trim() || []);

/** The fenced blocks of a page. `label` is the comment on the first line, and `body` is the rest. */
const blocksOf = (page) =>
  [...read(page).matchAll(/^```(\w+)\n((?:\/\/ (\S+)\n)?([^]*?))^```$/gm)].map(
    ([, language, whole, label, body]) => ({
      language,
      whole,
      label,
      body,
    }),
  );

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

/** What follows each `$ command` must be the end of its output. */
async function runSession(t, root, session) {
  for (const [, line, expected] of session.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const env = {
      ...process.env,
      npm_config_offline: 'true',
      npm_config_yes: 'false',
      NO_COLOR: '1',
      ...GIT_USER,
    };
    const { stdout } = await promisify(exec)(line, { cwd: root, env });
    t.notRegex(stdout, /^WARNING in/m, line);
    t.deepEqual(linesOf(stdout).slice(-linesOf(expected).length), linesOf(expected), line);
  }
}

async function runRule(t, root, rule, file, expected) {
  writeFiles(root, { 'show.js': `export { default } from './${file}';` });
  const rules = [vm.runInThisContext(`(${rule})`), { include: path.join(root, file), type: 'asset/source' }];
  const { exports, warnings } = await build(root, { entry: './show.js', rules, mode: 'development' });
  t.deepEqual([linesOf(exports.default), warnings], [linesOf(expected), []], file);
}

const isCheck = ({ language, label }) => language === 'console' || label === 'becomes';

for (const page of pages.filter((page) => blocksOf(page).some(isCheck))) {
  test(`the examples in ${page} give what it shows`, async (t) => {
    const root = installedProject(t);
    let rule, subject;
    for (const { language, whole, label, body } of blocksOf(page)) {
      if (language === 'console') await runSession(t, root, body);
      else if (label === 'rule') [rule, subject] = [body, undefined];
      else if (label === 'becomes') {
        await runRule(t, root, rule, subject, body);
        rule = undefined;
      } else if (label?.includes('.')) {
        subject ??= label;
        // A reader copies the label too, except where it stands for a file's name alone.
        writeFiles(root, { [label]: rule || language === 'jsonc' ? body : whole });
      }
    }
  });
}

test('every link leads to a file and a heading that exist', (t) => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of pages) {
    for (const [link, file, anchor] of read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = file === '' ? page : path.join(path.dirname(page), file);
      t.true(fs.existsSync(path.join(packageRoot, target)), `${page}: ${link}`);
      if (anchor) t.true(anchorsOf(target).includes(anchor), `${page}: ${link}`);
    }
  }
});

test('the README lists every page', (t) => {
  t.deepEqual(
    pages.slice(1).filter((page) => !read('README.md').includes(`(${page})`)),
    [],
  );
});
