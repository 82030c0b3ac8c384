// Runs the examples of a page of the manual. docs/architecture.md says how to write one.
const { exec } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const vm = require('node:vm');
const { build } = require('./build');
const { GIT_USER } = require('./git');
const { packageRoot, writeFiles } = require('./project');

const BLOCK = /^```(\w+)\n((?:(?:\/\/|\/\*) (\S+)(?: \*\/)?\n)?([^]*?))^```$/gm;

const readPage = (page) => fs.readFileSync(path.join(packageRoot, page), 'utf8');
const linesOf = (text) => text.split('\n').flatMap((line) => line.trim() || []);

/** The fenced blocks of a page. `label` is the comment on the first line, and `body` is the rest. */
const blocksOf = (page) =>
  [...readPage(page).matchAll(BLOCK)].map(([, language, whole, label, body]) => ({
    language,
    whole,
    label,
    body,
  }));

const hasExamples = (page) =>
  blocksOf(page).some(({ language, label }) => language === 'console' || label === 'becomes');

/** A reader's terminal, but one in which npm fetches nothing. ava's NODE_ENV would be taken for a mode. */
const TERMINAL = {
  ...process.env,
  NODE_ENV: undefined,
  npm_config_offline: 'true',
  npm_config_yes: 'false',
  npm_config_update_notifier: 'false',
  NO_COLOR: '1',
  ...GIT_USER,
};

/** What follows each `$ command` must be the end of its output. */
async function runCommands(t, root, commands) {
  for (const [, line, shown] of commands.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const { stdout } = await promisify(exec)(line, { cwd: root, env: TERMINAL });
    const expected = linesOf(shown);
    t.notRegex(stdout, /^WARNING in/m, line);
    if (expected.length > 0) t.deepEqual(linesOf(stdout).slice(-expected.length), expected, line);
  }
}

async function runRule(t, root, rule, file, expected) {
  writeFiles(root, { 'show.js': `export { default } from './${file}';` });
  const rules = [vm.runInThisContext(`(${rule})`), { include: path.join(root, file), type: 'asset/source' }];
  const { exports, warnings } = await build(root, { entry: './show.js', rules, mode: 'development' });
  t.deepEqual([linesOf(exports.default), warnings], [linesOf(expected), []], file);
}

/** Each change starts with `@@ <file>`, and its old lines must be in that file. */
function applyDiff(t, root, diff) {
  for (const [, file, lines] of diff.matchAll(/^@@ (\S+)\n((?:[-+ ].*\n)*)/gm)) {
    const without = (sign) => lines.replace(new RegExp(`^[${sign}].*\n`, 'gm'), '').replace(/^./gm, '');
    const text = fs.readFileSync(path.join(root, file), 'utf8');
    t.true(text.includes(without('+')), `${file} has:\n${without('+')}`);
    writeFiles(root, { [file]: text.replace(without('+'), () => without('-')) });
  }
}

/** Follows a page from the top, in the project at `root`. */
async function followPage(t, root, page) {
  let rule, subject;
  for (const { language, whole, label, body } of blocksOf(page)) {
    if (language === 'console') await runCommands(t, root, body);
    else if (language === 'diff') applyDiff(t, root, body);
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
}

module.exports = { blocksOf, followPage, hasExamples, readPage, TERMINAL };
