// The table in docs/hosts.md. Run this file to rewrite it.
const fs = require('node:fs');
const path = require('node:path');
const { packageRoot } = require('../../helpers/project');
const { cases } = require('./cases');
const { drivers, outcomeOf } = require('./project');

const MANUAL = path.join(packageRoot, 'docs/hosts.md');
const TABLE = /^Everywhere: .*\n\n(?:\|.*\n)+/m;
const ORDER = ['run', 'webpack', 'Rspack', 'Rsbuild', 'Next', 'Vite', 'Rollup', 'esbuild', 'Jest', 'Vitest'];
const WORDS = { works: 'yes', refused: 'error', rejected: 'error', left: 'plugin' };

const NO_PAGES = ['html', 'workers', 'public'];

/** What a host has no notion of without other plugins, by the start of its name. Any other gap is untested. */
const LACKS = {
  run: ['chain', 'report'],
  Next: ['less', 'html'],
  Rollup: [...NO_PAGES, 'css', 'sass', 'less', 'assets', 'expressions'],
  esbuild: [...NO_PAGES, 'sass', 'less', 'cache'],
  Jest: [...NO_PAGES, 'css', 'sass', 'less', 'assets', 'deployed', 'report'],
  Vitest: [...NO_PAGES, 'deployed', 'report'],
};

const gapOf = ({ name }, feature) => (LACKS[/\w+/.exec(name)]?.includes(feature) ? '–' : 'untested');

const having = (feature) => (driver) =>
  driver[feature] || driver.has.includes(feature) ? 'yes' : gapOf(driver, feature);

const ofCases = (row) => (driver) => {
  const words = cases
    .filter((item) => item.row === row)
    .map((item) => WORDS[outcomeOf(driver, item)] ?? gapOf(driver, item.needs));
  return new Set(words).size === 1 ? words[0] : 'partly';
};

const ROWS = {
  ...Object.fromEntries(cases.map(({ row }) => [row, ofCases(row)])),
  'The import chain of a forbidden file': having('chain'),
  '`forbid.text`': having('deployed'),
  'No dropped text in source maps': having('deployed'),
  'Switching variants on a warm cache': having('cache'),
  'Watch or dev mode': having('watch'),
  '`report`': having('report'),
};

function tableOfSuite() {
  const placeOf = ({ name }) => ORDER.findLastIndex((start) => name.startsWith(start));
  const hosts = drivers.toSorted((a, b) => placeOf(a) - placeOf(b));
  const line = (cells) => `| ${cells.join(' | ')} |\n`;
  const rows = Object.entries(ROWS).map(([row, cellOf]) => [row, ...hosts.map(cellOf)]);
  const isEverywhere = ([, ...cells]) => cells.every((cell) => cell === 'yes');
  const lowered = ([row]) => row[0].toLowerCase() + row.slice(1);
  return [
    `Everywhere: ${rows.filter(isEverywhere).map(lowered).join(', ')}.\n\n`,
    line(['', ...hosts.map(({ name }) => name)]),
    `${'|---'.repeat(hosts.length + 1)}|\n`,
    ...rows.filter((row) => !isEverywhere(row)).map(line),
  ].join('');
}

const readManual = () => fs.readFileSync(MANUAL, 'utf8');
const tableInManual = () => TABLE.exec(readManual())?.[0];

if (require.main === module) fs.writeFileSync(MANUAL, readManual().replace(TABLE, tableOfSuite));

module.exports = { tableInManual, tableOfSuite };
