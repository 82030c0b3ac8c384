// Measures leaks and false alarms on ordinary code: statements of published packages, put in blocks with no marker.
// node test/helpers/yardstick.js [number of files] [folder of another copy of this package]
const fs = require('node:fs');
const path = require('node:path');
const acorn = require('acorn');
const { EsbuildPlugin } = require('esbuild-loader');
const fc = require('fast-check');
const { build } = require('./build');
const { packageRoot, project } = require('./project');
const { results, TOOLS } = require('./rereadingLoader');

const FOLDERS = ['lodash', 'postcss/lib', 'eslint/lib/rules', 'webpack/lib/util', 'stylus/lib/functions'];
const LARGEST_FILE = 5000;
const config = { variants: { free: { variables: { PRO: false } }, pro: { variables: { PRO: true } } } };

function statementsIn(node) {
  if (typeof node !== 'object' || node === null) return [];
  const own = node.type === 'BlockStatement' ? node.body.filter(({ directive }) => !directive) : [];
  return [...own, ...Object.values(node).flatMap(statementsIn)];
}

/** Each sample is a file with one statement in a block, and the same file without that statement. */
function takeSamples(count) {
  const folders = FOLDERS.map((name) => path.join(packageRoot, 'node_modules', name)).map((folder) =>
    fs
      .readdirSync(folder)
      .map((name) => path.join(folder, name))
      .filter((file) => file.endsWith('.js') && fs.statSync(file).size <= LARGEST_FILE),
  );
  const choices = fc.sample(fc.noBias(fc.tuple(fc.nat(), fc.nat())), { seed: 21, numRuns: count * 3 });
  const samples = choices.flatMap(([whichFile, whichStatement], index) => {
    const files = folders[index % folders.length];
    const text = fs.readFileSync(files[whichFile % files.length], 'utf8');
    const statements = statementsIn(acorn.parse(text, { ecmaVersion: 'latest' }));
    if (statements.length === 0) return [];
    const { start, end } = statements[whichStatement % statements.length];
    const [before, body, after] = [text.slice(0, start), text.slice(start, end), text.slice(end)];
    return { written: `${before}\n/// #if PRO\n${body}\n/// #endif\n${after}`, kept: `${before}\n${after}` };
  });
  return samples.slice(0, count).map((sample, index) => ({ ...sample, name: `sample${index}.js` }));
}

const babel = { presets: [require.resolve('@babel/preset-env')], targets: 'ie 11', sourceType: 'script' };

/** Builds in which every tool works on the text that it is given. */
const RIGHT_BUILDS = {
  Babel: { rules: [{ loader: 'babel-loader', options: babel }] },
  esbuild: {
    rules: [{ loader: 'esbuild-loader', options: { target: 'es2016' } }],
    optimization: { minimizer: [new EsbuildPlugin()] },
  },
  SWC: { host: 'rspack', rules: [{ loader: 'builtin:swc-loader', options: { jsc: { target: 'es5' } } }] },
};

function createYardstick(t, count, { VariantPlugin } = require('variant-loaders')) {
  const samples = takeSamples(count);
  const root = project(t, {
    'index.js': samples.map(({ name }) => `exports['${name}'] = () => require('./${name}');`).join('\n'),
    ...Object.fromEntries(samples.map(({ name, written }) => [name, written])),
  });
  const buildFree = (settings) =>
    build(root, {
      ...settings,
      externals: ({ request }, done) =>
        /^\.\/(?:index|sample\d+)\.js$/.test(request) ? done() : done(null, `commonjs ${request}`),
      plugins: [new VariantPlugin({ config, variant: 'free' })],
    });

  return {
    /** Counts what became of the blocks under a loader that reads its file again. */
    async reread(options) {
      const rules = [{ test: /sample/, loader: require.resolve('./rereadingLoader'), options }];
      const { errors, warnings } = await buildFree({ rules });
      const score = { served: 0, errors: 0, warnings: 0, silent: 0, falseAlarms: 0 };
      const tool = TOOLS[options.tool];
      for (const { name, written, kept } of samples) {
        const names = (messages) => messages.some((message) => message.startsWith(name));
        const result = results.get(path.join(root, name));
        const hasLeaked = result === tool(written) && result !== tool(kept);
        if (hasLeaked) score[names(errors) ? 'errors' : names(warnings) ? 'warnings' : 'silent']++;
        else score[names([...errors, ...warnings]) ? 'falseAlarms' : 'served']++;
      }
      return score;
    },
    async falseAlarmsOf(compiler) {
      const { errors, warnings } = await buildFree({ mode: 'production', ...RIGHT_BUILDS[compiler] });
      return [...errors, ...warnings].filter(
        (message) => /variant "free"/.test(message) || errors.includes(message),
      );
    },
  };
}

async function printScores(count = 219, copy = packageRoot) {
  const t = { teardown: (remove) => process.on('exit', remove) };
  const yardstick = createYardstick(t, Number(count), require(path.resolve(copy)));
  const scores = {};
  for (const tool of Object.keys(TOOLS))
    scores[`fs, ${tool}`] = await yardstick.reread({ reads: 'fs', tool });
  for (const reads of ['graceful-fs', 'unseen but declared', 'unseen'])
    scores[`${reads}, minify`] = await yardstick.reread({ reads, tool: 'minify' });
  for (const compiler of Object.keys(RIGHT_BUILDS))
    scores[`rightly, ${compiler}`] = { falseAlarms: (await yardstick.falseAlarmsOf(compiler)).length };
  console.table(scores);
}

if (require.main === module) printScores(...process.argv.slice(2));

module.exports = { createYardstick, RIGHT_BUILDS };
