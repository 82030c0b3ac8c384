// What is measured. A comparison is [figure, contestant, baseline, the highest ratio that meets the target].
const fs = require('node:fs');
const path = require('node:path');
const { measure } = require('./measure');

const command = path.join(__dirname, '../dist/cli/index.js');

const build = ({ root }, contestant, task) =>
  measure(root, require.resolve('./child/build'), JSON.stringify({ root, contestant, ...task }));

function buildVariants(project, count, contestant, taskFor) {
  fs.rmSync(path.join(project.root, 'cache'), { recursive: true, force: true });
  const builds = Array.from({ length: count }, (_, variant) =>
    build(project, contestant, { variant, ...taskFor(variant) }),
  );
  return { ms: builds.reduce((sum, { ms }) => sum + ms, 0) };
}

/** Each contestant on the usual project, and on the one of ten times the files. */
const atBothSizes = ({ files, tenTimesTheFiles }, names, task) =>
  Object.fromEntries(
    names.flatMap((name) => [
      [name, () => build(files(), name, task)],
      [`${name}, 10× files`, () => build(tenTimesTheFiles(), name, task)],
    ]),
  );

const grows = (figures, name) => figures.map((figure) => [figure, `${name}, 10× files`, name, 12]);
const versus = (figure, name, baseline, target) =>
  ['', ', 10× files'].map((size) => [figure, name + size, baseline + size, target]);

module.exports = {
  ifdef: {
    rounds: 5,
    contestants: (projects) =>
      atBothSizes(projects, ['nothing', 'ifdef-loader', 'ifdef'], { timeLoaders: true }),
    comparisons: [
      ...versus('loaderMs', 'ifdef', 'ifdef-loader', 1),
      ['loaderMs', 'nothing', 'ifdef-loader'],
      ...grows(['loaderMs'], 'ifdef'),
    ],
  },
  'string-replace': {
    rounds: 5,
    contestants: (projects) =>
      atBothSizes(projects, ['string-replace-loader', 'string-replace'], { timeLoaders: true }),
    comparisons: [
      ...versus('loaderMs', 'string-replace', 'string-replace-loader', 1 / 3),
      ...grows(['loaderMs'], 'string-replace'),
    ],
  },
  build: {
    rounds: 7,
    contestants: (projects) => atBothSizes(projects, ['five that do nothing', 'all five'], { maps: true }),
    comparisons: [
      ...versus('ms', 'all five', 'five that do nothing', 1.05),
      ...versus('megabytes', 'all five', 'five that do nothing', 1.05),
      ...grows(['ms', 'megabytes'], 'all five'),
    ],
  },
  switching: {
    rounds: 3,
    contestants: ({ files }) => ({
      'ifdef-loader, four caches': () =>
        buildVariants(files(), 4, 'ifdef-loader', (variant) => ({ babel: true, cache: `v${variant}` })),
      'ifdef, one cache': () => buildVariants(files(), 4, 'ifdef', () => ({ babel: true, cache: 'shared' })),
      'VariantPlugin, one cache': () =>
        buildVariants(files(), 4, 'VariantPlugin', () => ({ babel: true, cache: 'shared' })),
    }),
    comparisons: ['ifdef', 'VariantPlugin'].map((name) => [
      'ms',
      `${name}, one cache`,
      'ifdef-loader, four caches',
      1 / 2,
    ]),
  },
  check: {
    rounds: 3,
    contestants: ({ files, tenTimesTheFiles }) => ({
      'building eight': () => buildVariants(files(), 8, 'VariantPlugin', () => ({})),
      check: () => measure(files().root, command, 'check'),
      'check, 10× files': () => measure(tenTimesTheFiles().root, command, 'check'),
    }),
    comparisons: [['ms', 'check', 'building eight', 1 / 20], ...grows(['ms', 'megabytes'], 'check')],
  },
  'large-file': {
    rounds: 5,
    contestants: ({ file, tenTimesTheSize }) => ({
      'all five': () => build(file(), 'all five', { maps: true, timeLoaders: true }),
      'all five, 10× size': () => build(tenTimesTheSize(), 'all five', { maps: true, timeLoaders: true }),
    }),
    comparisons: ['loaderMs', 'ms', 'megabytes'].map((figure) => [
      figure,
      'all five, 10× size',
      'all five',
      12,
    ]),
  },
};
