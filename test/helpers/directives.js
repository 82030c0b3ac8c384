const { ifdef } = require('../../dist/loaders/ifdef/definition');
const { createJob } = require('../../dist/shared/steps/job');
const { createStep } = require('../../dist/shared/steps/step');
const { packageRoot } = require('./project');

/** The ifdef step on one text, for tables of cases that would take too long as builds. */
function resolveText(source, options, name = 'a.js') {
  const origin = `${packageRoot}/${name}`;
  const warnings = [];
  const job = createJob(origin, packageRoot, {
    warn: ({ message }) => warnings.push(message.split('\n')[0]),
  });
  const { content } = createStep(ifdef, options, packageRoot)({ content: source, origin }, job);
  return { text: content, words: content.replace(/\s+/g, ' ').trim(), warnings };
}

module.exports = { resolveText };
