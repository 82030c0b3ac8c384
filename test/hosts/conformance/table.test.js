const test = require('ava').default;
const { tableInManual, tableOfSuite } = require('./table');

test('the table in docs/hosts.md claims just what the suite tests', (t) => {
  t.is(tableInManual(), tableOfSuite(), 'Run node test/hosts/conformance/table.js');
});
