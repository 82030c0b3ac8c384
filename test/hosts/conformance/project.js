const fs = require('node:fs');
const path = require('node:path');
const { packageRoot, project } = require('../../helpers/project');
const { BRAND, cases } = require('./cases');

const settingsOf = ({ base, free, pro }) => [base, free, pro].filter(Boolean);
const hasAny = (item, keys = []) => keys.some((key) => settingsOf(item).some((settings) => key in settings));

/** `'works'`, `'refused'` or `'left'` for its key, `'rejected'` for its feature, or undefined if it does not apply. */
function outcomeOf(driver, item) {
  if (hasAny(item, driver.refuses)) return 'refused';
  if (hasAny(item, driver.leavesToPlugin)) return 'left';
  if (!item.needs || driver.has.includes(item.needs)) return 'works';
  return item.culprit && driver.rejects?.includes(item.needs) ? 'rejected' : undefined;
}

const casesThat = (outcome, driver) => cases.filter((item) => outcomeOf(driver, item) === outcome);

function merge(list) {
  const merged = {};
  for (const [key, value] of list.filter(Boolean).flatMap(Object.entries))
    merged[key] = Array.isArray(value) ? [...(merged[key] ?? []), ...value] : { ...merged[key], ...value };
  return merged;
}

function configOf(driver, chosen) {
  const settings = (name) => chosen.map((item) => item[name]);
  const overlays = [{ from: 'src', to: BRAND.slice(1) }];
  return {
    base: merge(settings('base')),
    variants: {
      free: merge([{ variables: { PRO: false } }, ...settings('free')]),
      pro: merge([{ variables: { PRO: true }, overlays }, ...settings('pro')]),
      'forbids-file': { extends: 'pro', forbid: { files: ['src/guard/paid/**'] } },
      'forbids-text': { extends: 'pro', forbid: { text: ['ONLY_PRO_licence'] } },
      'broken-link': { extends: 'pro', overlays: [{ from: 'src', to: 'brands/broken' }] },
      'broken-folder': { extends: 'pro', overlays: [{ from: 'src', to: 'brands/hidden' }] },
      'lacks-variable': { swaps: merge(settings('free')).swaps },
      refused: { extends: 'pro', ...merge(casesThat('refused', driver).flatMap(settingsOf)) },
    },
  };
}

function sourcesOf(chosen) {
  const executed = chosen.filter(({ gives }) => gives);
  const lines = (items, write) => items.map((item, index) => `${write(item, index)}\n`).join('');
  const own = chosen.flatMap(({ id, files }) =>
    Object.entries(files).map(([name, text]) => [name.startsWith('/') ? name : `src/${id}/${name}`, text]),
  );
  return {
    ...Object.fromEntries(own),
    'src/main.js':
      lines(executed, ({ id }, index) => `import case${index} from './${id}/index.js';`) +
      'export const results = async () => ({\n' +
      lines(executed, ({ id }, index) => `  '${id}': await case${index},`) +
      '});\n',
    'src/page.js':
      lines(
        chosen.filter(({ page }) => page),
        ({ id, page }) => `import './${id}/${page}';`,
      ) + 'export {};\n',
  };
}

function linkPackages(root, names) {
  for (const name of names) {
    const installed = ['test/hosts', '.']
      .map((folder) => path.join(packageRoot, folder, 'node_modules', name))
      .find((folder) => fs.existsSync(folder));
    const link = path.join(root, '../node_modules', name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(fs.realpathSync(installed), link, 'junction');
  }
}

/** A temporary project that has this package and the named ones installed. */
function projectWith(t, packages, files) {
  const root = project(t, files);
  linkPackages(root, packages);
  return root;
}

/** Only `broken-link` and `broken-folder` need the first two. No variant needs the others. */
const LINKS = {
  'brands/broken/overlay/name.js': 'nowhere.js',
  'brands/hidden/guard': 'nowhere',
  'brands/acme/dangling.js': 'nowhere.js',
  'brands/acme/loop.js': 'loop.js',
  'brands/acme/again': '.',
  'src/dangling.txt': 'nowhere.txt',
};

/** `t` needs only a `teardown`. */
async function createProject(t, driver, chosen = casesThat('works', driver)) {
  const root = projectWith(t, driver.packages, {
    ...sourcesOf(chosen),
    'variants.config.js': `module.exports = ${JSON.stringify(configOf(driver, chosen), null, 2)};\n`,
    ...driver.files({ html: chosen.map(({ html = '' }) => html).join('') }),
  });
  for (const [name, target] of Object.entries(LINKS)) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.symlinkSync(target, path.join(root, name));
  }
  await driver.prepare?.(root);
  return root;
}

const drivers = fs
  .readdirSync(path.join(__dirname, 'drivers'))
  .filter((name) => name.endsWith('.js'))
  .flatMap((name) => require(`./drivers/${name}`));

module.exports = { casesThat, createProject, drivers, outcomeOf, projectWith };
