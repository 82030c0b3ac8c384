const { command } = require('../contestants');
const { measure } = require('../measure');
const { writeTypedProject } = require('../typedCorpus');

module.exports = {
  rounds: 3,
  contestants: ({ folder }) => {
    const project = writeTypedProject(folder('types'));
    return {
      'one tsc --noEmit': () => measure(project.root, require.resolve('typescript/bin/tsc'), '--noEmit'),
      'check --types of eight': () => command(project, 'check', '--types'),
    };
  },
  comparisons: [
    ['ms', 'check --types of eight', 'one tsc --noEmit', 3],
    ['megabytes', 'check --types of eight', 'one tsc --noEmit', 2],
  ],
};
