const fs = require('node:fs');
const path = require('node:path');
const vm = require('node:vm');
const test = require('ava').default.serial;
const { packageRoot, readFiles } = require('../helpers/project');
const { filesIn, installed, node } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const EXAMPLE = path.join(packageRoot, 'examples/toolchain');

const EXPECTED = {
  free: {
    page: 'Shop: 10 seats cost $50',
    tests: ['prices are in dollars', 'ten seats have the full price'],
  },
  pro: {
    page: 'Shop Pro: 10 seats cost $40',
    tests: ['nine seats get no discount', 'prices are in dollars', 'ten seats are discounted'],
  },
  acme: {
    page: "Acme's Store: 10 seats cost 40 EUR",
    tests: ['nine seats get no discount', 'prices are in euros', 'ten seats are discounted'],
  },
};

const BUILDS = { vite: ['vite/bin/vite.js', 'build'], webpack: ['webpack-cli/bin/cli.js'] };

function copyOfExample(t) {
  const root = projectWith(t, ['vite', 'vitest', 'webpack-cli', 'html-webpack-plugin'], {});
  fs.cpSync(EXAMPLE, root, {
    recursive: true,
    filter: (file) => !/^(?:dist|node_modules)$/.test(path.basename(file)),
  });
  return root;
}

/** What the one script of a build writes into the page. */
function pageOf(folder) {
  const [script] = filesIn(folder).filter((file) => file.endsWith('.js'));
  // Vite's polyfill asks whether the browser can preload modules.
  const document = { body: {}, createElement: () => ({ relList: { supports: () => true } }) };
  vm.runInNewContext(fs.readFileSync(script, 'utf8'), { document });
  return document.body.textContent;
}

for (const [VARIANT, { page, tests }] of Object.entries(EXPECTED)) {
  test(`the toolchain example gives the same ${VARIANT} with webpack, Vite and Vitest`, async (t) => {
    const root = copyOfExample(t);
    const run = async (command, ...args) => {
      const { ok, log } = await node(root, [installed(root, command), ...args], { VARIANT });
      t.true(ok, log);
      t.notRegex(log, /warning|variant-loaders\]/i);
      return log;
    };
    for (const [host, command] of Object.entries(BUILDS)) {
      await run(...command);
      const folder = path.join(root, 'dist', host, VARIANT);
      t.is(pageOf(folder), page, host);
      t.regex(readFiles(folder)['index.html'], /<script/);
    }
    const { testResults } = JSON.parse(await run('vitest/vitest.mjs', 'run', '--reporter=json'));
    t.deepEqual(testResults.flatMap((file) => file.assertionResults.map(({ title }) => title)).sort(), tests);
  });
}
