const { command, editions, projectWith } = require('./command');
const { GATED } = require('./project');

/** The lines of `check`'s findings for a project that has `files` beside one sound file. */
async function findingsOf(t, config, files) {
  const root = projectWith(t, editions(config), { 'src/gated.js': GATED, ...files });
  const { stdout, stderr } = await command(root, 'check');
  t.is(stderr, '');
  return stdout.split('\n').filter((line) => /^\S+:\d+:\d+ /.test(line));
}

/** Checks that there is one finding for each pattern, in order. */
async function assertFindings(t, config, files, ...expected) {
  const lines = await findingsOf(t, config, files);
  t.is(lines.length, expected.length, lines.join('\n'));
  for (const [index, pattern] of expected.entries()) t.regex(lines[index], pattern);
}

module.exports = { assertFindings };
