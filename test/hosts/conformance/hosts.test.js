const fs = require('node:fs');
const path = require('node:path');
const { isDeepStrictEqual } = require('node:util');
const test = require('ava').default;
const { writeFiles } = require('../../helpers/project');
const { BRAND, cases, exporting } = require('./cases');
const { eventually } = require('./processes');
const { casesThat, createProject, drivers } = require('./project');

const AT_ONCE = 2;
const lanes = Array.from({ length: AT_ONCE }, () => Promise.resolve());

/** Runs a task when a lane is free. */
function inTurn(task) {
  const result = lanes.shift().then(task);
  lanes.push(result.catch(() => {}));
  return result;
}

/** Runs the task for the first test that asks, in a temporary project that goes when it is done. */
function shared(task) {
  const run = async () => {
    const teardowns = [];
    try {
      return await task({ teardown: (undo) => teardowns.unshift(undo) });
    } finally {
      for (const undo of teardowns) await undo();
    }
  };
  let result;
  return () => (result ??= inTurn(run));
}

const withDataUrls = (text) =>
  text.replace(
    /;base64,([\w+/=]+)/g,
    (_, data) => ` ${withDataUrls(Buffer.from(data, 'base64').toString())} `,
  );

async function build(driver, root, variant) {
  const deployed = () => driver.deployed?.(root) ?? [];
  for (const file of deployed()) fs.rmSync(file);
  const built = await driver.build(root, variant);
  const output = Object.fromEntries(
    deployed().map((file) => [path.relative(root, file), withDataUrls(fs.readFileSync(file, 'utf8'))]),
  );
  const reportFile = path.join(root, `reports/${variant}.json`);
  const report = fs.existsSync(reportFile) ? JSON.parse(fs.readFileSync(reportFile, 'utf8')) : undefined;
  const results = built.ok ? await driver.results(root, built) : undefined;
  return { ...built, output, report, results };
}

async function buildAll(driver, scope) {
  const root = await createProject(scope, driver);
  const [sources, installed] = [root, `${root}/../node_modules`].map((folder) => fs.readdirSync(folder));
  const variants = ['pro', 'free', 'forbids-file', 'lacks-variable', 'broken-link', 'broken-folder'];
  if (driver.deployed) variants.push('forbids-text');
  if (driver.refuses?.length > 0) variants.push('refused');
  const builds = {};
  for (const variant of variants) builds[variant] = await build(driver, root, variant);
  if (!driver.has.includes('cache')) return builds;

  for (const [folder, kept] of [
    [root, sources],
    [`${root}/../node_modules`, installed],
  ]) {
    for (const name of fs.readdirSync(folder).filter((name) => !kept.includes(name)))
      fs.rmSync(path.join(folder, name), { recursive: true });
  }
  return { ...builds, cold: await build(driver, root, 'free') };
}

const holdersOf = (word, output) => Object.keys(output).filter((name) => output[name].includes(word));

function assertCase(t, driver, item, builds, variants = ['pro', 'free']) {
  const words = new Set(JSON.stringify(item).match(/ONLY_(?:PRO|FREE)_\w+/g));
  for (const variant of variants) {
    const { ok, log, results, output } = builds[variant];
    t.true(ok, log);
    if (item.gives) t.deepEqual(results[item.id], item.gives[variant], variant);
    for (const word of driver.deployed ? words : []) {
      const holders = holdersOf(word, output);
      if (!word.startsWith(`ONLY_${variant.toUpperCase()}_`)) t.deepEqual(holders, [], `${variant}: ${word}`);
      else
        t.true(
          holders.some((name) => !name.endsWith('.map')),
          `${variant} lacks ${word}`,
        );
    }
  }
}

function assertFails(t, { ok, log, output }, ...patterns) {
  t.false(ok, log);
  for (const pattern of patterns) t.regex(log, pattern);
  t.deepEqual(Object.keys(output), []);
}

const OVERLAY_STEPS = [
  ['directives', 'ONLY_PRO_script', {}],
  [
    'directives',
    'edited',
    {
      'src/directives/index.js': `/// #if PRO\n${exporting('edited')}/// #else\n${exporting('wrong')}/// #endif\n`,
    },
  ],
  ['files', 'edited', { 'src/files/plan.pro.js': exporting('edited') }],
  ['overlay', 'edited', { [`${BRAND}/overlay/name.js`]: exporting('edited') }],
  ['strings', 'new overlay', { [`${BRAND}/strings/index.js`]: exporting('new overlay') }],
  ['overlay', 'ONLY_FREE_overlay', { [`${BRAND}/overlay/name.js`]: null }],
];

const LAYER_STEPS = [
  ['files', 'ONLY_FREE_file', {}],
  ['files', 'new suffix', { 'src/files/plan.web.js': exporting('new suffix') }],
  ['merge', { menu: { a: 'edited' } }, { 'src/merge/words.json': '{ "menu": { "a": "edited", "b": 1 } }' }],
  ['merge', { menu: { a: 'between' } }, { 'src/merge/words.lite.json': '{ "menu": { "a": "between" } }' }],
  ['files', 'ONLY_FREE_file', { 'src/files/plan.web.js': null }],
];

const WATCHES = [
  ['edits, a new overlay file and a deleted one are picked up', 'pro', OVERLAY_STEPS],
  ['suffixed files and merged layers that come, change and go are picked up', 'free', LAYER_STEPS],
];

/** A step is a case, what it must give, and the files to write first. */
async function watch(driver, scope, variant, all) {
  const root = await createProject(scope, driver);
  const watcher = await driver.watch(root, variant);
  scope.teardown(watcher.stop);
  const steps = all.filter(([id]) => casesThat('works', driver).some((item) => item.id === id));
  const seen = [];
  for (const [id, expected, files] of steps) {
    writeFiles(root, files);
    seen.push(await eventually(async () => (await watcher.results())[id], expected));
    if (!isDeepStrictEqual(seen.at(-1), expected)) break;
  }
  return { seen, expected: steps.map(([, expected]) => expected), log: watcher.log() };
}

const SAYS = {
  forbiddenFile: /variant "forbids-file" forbids/,
  forbiddenText: /"ONLY_PRO_licence", which variant "forbids-text" forbids/,
};

for (const driver of drivers) {
  const says = driver.says ?? SAYS;
  const builds = shared((scope) => buildAll(driver, scope));
  const check = (title, assert) => test(`${driver.name}: ${title}`, async (t) => assert(t, await builds()));

  for (const item of casesThat('works', driver))
    check(item.title, (t, all) => assertCase(t, driver, item, all));

  // These keys may concern any file or import, so with them a host passes nothing over.
  const plain = casesThat('works', driver).filter(
    ({ id }) => !['filename', 'file-swap', 'request-swap'].includes(id),
  );
  const plainBuild = shared(async (scope) => build(driver, await createProject(scope, driver, plain), 'pro'));
  test(`${driver.name}: the cases also hold where files and imports are passed over`, async (t) => {
    const pro = await plainBuild();
    for (const item of plain) assertCase(t, driver, item, { pro }, ['pro']);
  });

  for (const item of casesThat('rejected', driver)) {
    const chosen = [item, ...cases.filter(({ id }) => id === 'overlay')];
    const built = shared(async (scope) => build(driver, await createProject(scope, driver, chosen), 'pro'));
    test(`${driver.name}: the build fails unless ${item.title}`, async (t) =>
      assertFails(t, await built(), new RegExp(item.culprit)));
  }

  check('a right build has no warning of ours', (t, { pro, free }) => {
    for (const { log } of [pro, free]) t.notRegex(log, /VariantWarning|matche[sd] no|variant "(?:pro|free)"/);
  });

  check('a forbidden import fails the build and leaves no output', (t, all) => {
    assertFails(t, all['forbids-file'], /src\/guard\/paid\/licence\.js/, says.forbiddenFile);
    if (driver.has.includes('chain'))
      t.regex(all['forbids-file'].log, /guard\/index\.js → src\/guard\/middle\.js → src\/guard\/paid/);
  });

  check('an undefined variable fails the build with its file and line', (t, all) => {
    const { ok, log } = all['lacks-variable'];
    t.false(ok, log);
    t.regex(log, /\.\w+:\d+:\d+ +(?:error: )?PRO is not defined/);
  });

  check('a broken link in an overlay fails the build by its name', (t, all) => {
    const { ok, log } = all['broken-link'];
    t.false(ok, log);
    t.regex(log, /brands\/broken\/overlay\/name\.js is a link to nowhere\.js/);
  });

  check('a broken link in the place of a folder of an overlay fails the build by its name', (t, all) => {
    const { ok, log } = all['broken-folder'];
    t.false(ok, log);
    t.regex(log, /brands\/hidden\/guard is a link to nowhere/);
  });

  if (driver.deployed) {
    check('forbidden text fails the build and leaves no output', (t, all) =>
      assertFails(t, all['forbids-text'], says.forbiddenText),
    );
    check('source maps are written, so that the cases search them too', (t, { free }) => {
      t.notDeepEqual(holdersOf('"sourcesContent"', free.output), []);
    });
  }

  if (driver.has.includes('public')) {
    check('a public file with a suffix ships under its plain name alone', (t, { free: { output } }) => {
      const names = Object.keys(output).map((name) => path.basename(name));
      t.deepEqual(names.filter((name) => /^(?:robots|app)\..*(?:txt|json)$/.test(name)).sort(), [
        'app.json',
        'robots.txt',
      ]);
    });
  }

  for (const key of driver.refuses ?? []) {
    check(`${key} is an error that names the key and the host`, (t, { refused }) =>
      assertFails(t, refused, new RegExp(`\\b${key}\\b`), new RegExp(`${driver.host ?? driver.name} cannot`)),
    );
  }

  if (driver.has.includes('cache')) {
    check('pro and then free on a warm cache gives the same as a cold build', (t, { free, cold }) => {
      t.true(cold.ok, cold.log);
      t.deepEqual(free.results, cold.results);
      t.deepEqual(free.report, cold.report);
      if (!driver.outputVaries) t.deepEqual(free.output, cold.output);
    });
  }

  if (driver.has.includes('report')) {
    check('the report lists branches, strings, files and modules', (t, { pro: { report } }) => {
      const entry = (list, key, value) => report[list].find((item) => item[key] === value);
      t.like(report, { version: 1, variant: 'pro' });
      t.like(entry('branches', 'file', 'src/directives/index.js'), {
        line: 1,
        condition: 'PRO',
        taken: true,
      });
      t.like(entry('strings', 'key', 'APP_NAME'), { file: 'src/strings/index.js', count: 1 });
      t.like(entry('files', 'from', 'src/files/plan.js'), { to: 'src/files/plan.pro.js' });
      t.like(entry('modules', 'from', 'src/overlay/name.js'), { to: 'brands/acme/overlay/name.js' });
    });
  }

  for (const [title, variant, steps] of driver.watch ? WATCHES : []) {
    const watched = shared((scope) => watch(driver, scope, variant, steps));
    test(`${driver.name}: ${title}`, async (t) => {
      const { seen, expected, log } = await watched();
      t.deepEqual(seen, expected, log);
    });
  }
}
