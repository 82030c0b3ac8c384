// With RELEASE set to a built checkout of an earlier release, the first sync is also held against its `export`.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { command } = require('../contestants');
const { manyFiles, writeProject } = require('../corpus');
const { measure } = require('../measure');
const { manyModules } = require('../moduleCorpus');

const { RELEASE } = process.env;
const CONFIG = ['--config', 'overlay.json'];
const NOTHING = ['-e', '0'];
const VITE = [require.resolve('../child/hostBuild'), 'vite', 'no plugin'];

const remove = ({ root }, name) => fs.rmSync(path.join(root, name), { recursive: true, force: true });
const run = (project, ...args) => command(project, 'run', 'v0', ...CONFIG, '--', process.execPath, ...args);

function inRepository(root, files) {
  const project = writeProject(root, files);
  execFileSync('git', ['init', '--quiet'], { cwd: root });
  execFileSync('git', ['add', '.'], { cwd: root });
  return project;
}

function contestantsFor(project, suffix) {
  const saved = path.join(project.root, '../saved.txt');
  return {
    [`first sync${suffix}`]: () => (remove(project, '.variants'), run(project, ...NOTHING)),
    // The round may start here, or a save may have come before.
    [`run, up to date${suffix}`]: () => (run(project, ...NOTHING), run(project, ...NOTHING)),
    [`a save${suffix}`]() {
      run(project, require.resolve('../child/saveUnderRun'), project.root, 'src/saved.js', saved);
      return { rebuildMs: Number(fs.readFileSync(saved, 'utf8')) };
    },
  };
}

module.exports = {
  rounds: 5,
  contestants({ folder }) {
    const sized = (name, count) =>
      inRepository(folder(name), [['saved.js', ''], ...manyFiles(Math.ceil(count / 1400)).slice(1 - count)]);
    const [small, large] = [sized('run', 1000), sized('run-large', 15_000)];
    const modules = inRepository(folder('run-vite'), manyModules(1));
    const out = folder('exported');
    return {
      'the command alone': () => measure(small.root, ...NOTHING),
      ...contestantsFor(small, ''),
      ...contestantsFor(large, ', 15,000 files'),
      'Vite alone': () => measure(modules.root, ...VITE),
      'Vite under run': () => (run(modules, ...NOTHING), run(modules, ...VITE)),
      ...(RELEASE && {
        "the release's export"() {
          remove({ root: out }, 'tree');
          const args = [
            'export',
            '--variant',
            'v0',
            ...CONFIG,
            '--keep-lines',
            '--out',
            path.join(out, 'tree'),
          ];
          return measure(small.root, path.join(RELEASE, 'dist/cli/index.js'), ...args);
        },
      }),
    };
  },
  comparisons: [
    ['ms', 'run, up to date', 'the command alone'],
    ['ms', 'Vite under run', 'Vite alone', 1.5],
    ...(RELEASE ? [['ms', 'first sync', "the release's export", 0.5]] : []),
    ['rebuildMs', 'a save, 15,000 files', 'a save'],
    ...['first sync', 'run, up to date'].flatMap((name) =>
      ['ms', 'megabytes'].map((figure) => [figure, `${name}, 15,000 files`, name, 15]),
    ),
  ],
};
