// npm run bench [-- <race> ... --rounds <n>]
//
// Each file of races/ is a race, and exports:
//   rounds       how often each contestant runs by default
//   contestants  (projects) => ({ name: () => figures }), with figures as `measure` gives them
//   comparisons  [figure, contestant, baseline, the highest ratio that meets the target][]
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { parseArgs } = require('node:util');
const { manyFiles, oneFile, writeProject } = require('./corpus');
const { interleave, summarise } = require('./measure');

const FIGURES = {
  ms: ['time', 'ms'],
  cpuMs: ['CPU time', 'ms'],
  rebuildMs: ['time of a rebuild', 'ms'],
  loaderMs: ['time in loaders', 'ms'],
  megabytes: ['peak memory', 'MB'],
};

const races = fs.readdirSync(path.join(__dirname, 'races')).map((file) => path.basename(file, '.js'));

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string' } },
  allowPositionals: true,
});
if (!positionals.every((name) => races.includes(name)) || !/^[1-9]\d*$/.test(values.rounds ?? '1')) {
  console.error(`Usage: npm run bench -- [${races.join(' | ')}] [--rounds <n>]`);
  process.exit(2);
}

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'variant-loaders-bench-')));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

function onFirstUse(name, files) {
  let project;
  return () => {
    if (project) return project;
    project = writeProject(path.join(scratch, name.replaceAll(' ', '-')), files());
    console.log(`  (${name}: ${project.files} files, ${(project.bytes / 1e6).toFixed(1)} MB)`);
    return project;
  };
}

const projects = {
  /** A new folder, for a race that writes a project of its own. It is removed at the end. */
  folder: (name) => fs.mkdtempSync(path.join(scratch, `${name}-`)),
  files: onFirstUse('files', () => manyFiles(1)),
  tenTimesTheFiles: onFirstUse('ten times the files', () => manyFiles(10)),
  file: onFirstUse('one file', () => oneFile(1)),
  tenTimesTheSize: onFirstUse('ten times the size', () => oneFile(10)),
};

function describe(results, [figure, contestant, baseline, target]) {
  const [label, unit] = FIGURES[figure];
  const [own, base] = [contestant, baseline].map((name) =>
    summarise(results[name].map((result) => result[figure])),
  );
  const show = ({ median, low, high }) =>
    `${median.toFixed(0)} ${unit} (${low.toFixed(0)}–${high.toFixed(0)})`;
  const ratio = own.median / base.median;
  const verdict = target ? `, target ${target.toFixed(2)}: ${ratio <= target ? 'met' : 'MISSED'}` : '';
  return `  ${label}: ${contestant} ${show(own)} / ${baseline} ${show(base)} = ${ratio.toFixed(3)}${verdict}`;
}

const { version } = require('webpack/package.json');
console.log(
  `${os.availableParallelism()} cores of ${os.cpus()[0].model}, Node ${process.version}, webpack ${version}`,
);
console.log('Median (lowest–highest), and the ratio of medians.');
for (const name of positionals.length > 0 ? positionals : races) {
  const { contestants, comparisons, rounds } = require(`./races/${name}`);
  console.log(`\n${name}, ${values.rounds ?? rounds} rounds`);
  const results = interleave(contestants(projects), Number(values.rounds ?? rounds));
  for (const comparison of comparisons) {
    console.log(describe(results, comparison));
    // Other work on the machine disturbs CPU time less.
    const [figure, contestant, baseline] = comparison;
    if (figure === 'ms' && [contestant, baseline].every((name) => 'cpuMs' in results[name][0]))
      console.log(`  ${describe(results, ['cpuMs', contestant, baseline])}`);
  }
}
