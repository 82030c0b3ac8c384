// The table in docs/hosts.md. Run this file to rewrite it.
const fs = require('node:fs');
const path = require('node:path');
const { packageRoot } = require('../../helpers/project');
const { cases } = require('./cases');
const { drivers, outcomeOf } = require('./project');

const MANUAL = path.join(packageRoot, 'docs/hosts.md');
const TABLE = /(?<=^## What works where\n[^|]*)(?:\|.*\n)+/m;
const ORDER = ['run', 'webpack', 'Rspack', 'Rsbuild', 'Next', 'Vite', 'Rollup', 'esbuild', 'Jest', 'Vitest'];
const WORDS = { works: 'yes', refused: 'error', rejected: 'error', left: 'plugin' };

const yesIf = (holds) => (driver) => (holds(driver) ? 'yes' : '–');
const having = (feature) => yesIf(({ has }) => has.includes(feature));

const ofCases = (row) => (driver) => {
  const words = cases.filter((item) => item.row === row).map((item) => WORDS[outcomeOf(driver, item)] ?? '–');
  return new Set(words).size === 1 ? words[0] : 'partly';
};

const ROWS = {
  ...Object.fromEntries(cases.map(({ row }) => [row, ofCases(row)])),
  'The import chain of a forbidden file': having('chain'),
  '`forbid.text`': yesIf(({ deployed }) => deployed),
  'No dropped text in source maps': yesIf(({ deployed }) => deployed),
  'Switching variants on a warm cache': having('cache'),
  'Watch or dev mode': yesIf(({ watch }) => watch),
  '`report`': having('report'),
};

function tableOfSuite() {
  const placeOf = ({ name }) => ORDER.findLastIndex((start) => name.startsWith(start));
  const hosts = drivers.toSorted((a, b) => placeOf(a) - placeOf(b));
  const line = (cells) => `| ${cells.join(' | ')} |\n`;
  return [
    line(['', ...hosts.map(({ name }) => name)]),
    `${'|---'.repeat(hosts.length + 1)}|\n`,
    ...Object.entries(ROWS).map(([row, cellOf]) => line([row, ...hosts.map(cellOf)])),
  ].join('');
}

const readManual = () => fs.readFileSync(MANUAL, 'utf8');
const tableInManual = () => TABLE.exec(readManual())?.[0];

if (require.main === module) fs.writeFileSync(MANUAL, readManual().replace(TABLE, tableOfSuite));

module.exports = { tableInManual, tableOfSuite };
