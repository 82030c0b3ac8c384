const path = require('node:path');
const { stripVTControlCharacters } = require('node:util');
const vm = require('node:vm');
const MemoryFs = require('memory-fs');
const { aliases } = require('variant-loaders');
const { packageRoot } = require('./project');

const OUTPUT = path.resolve('/out');

const bundlers = {
  webpack5: () => require('webpack'),
  'webpack5-40': () => require('webpack5-40'),
  'webpack5-64': () => require('webpack5-64'),
  webpack4: () => require('webpack4'),
  rspack: () => require('@rspack/core').rspack,
};

/** An entry for `use`. */
const use = (name, options) => ({ loader: `variant-loaders/${name}`, options });

/** A rule that runs one of our loaders before all normal ones. */
const pre = (name, options, test = /./) => ({ test, enforce: 'pre', use: [use(name, options)] });

const sassRule = { test: /\.s[ac]ss$/, type: 'asset/source', use: 'sass-loader' };

// Without poolRespawn, an idle pool ends for good and later loaders silently run in the main thread.
const thread = { loader: 'thread-loader', options: { workers: 1, poolTimeout: 200, poolRespawn: true } };

/** A compiler for `index.js` in `context` that writes to memory. Other keys are webpack's own. */
function createCompiler(context, { host = 'webpack5', rules = [], ...config } = {}) {
  const library = host === 'webpack4' ? { libraryTarget: 'commonjs2' } : { library: { type: 'commonjs2' } };
  const compiler = bundlers[host]()({
    context,
    mode: 'none',
    target: 'node',
    devtool: false,
    entry: './index.js',
    resolveLoader: { alias: aliases, modules: [path.join(packageRoot, 'node_modules')] },
    module: { rules },
    ...config,
    output: { path: OUTPUT, filename: '[name].js', ...library, ...config.output },
  });
  compiler.outputFileSystem = new MemoryFs();
  return compiler;
}

function readOutput(fs, folder = OUTPUT) {
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder).flatMap((name) => {
    const file = path.join(folder, name);
    const key = path.relative(OUTPUT, file).replaceAll('\\', '/');
    return fs.statSync(file).isDirectory() ? readOutput(fs, file) : [[key, fs.readFileSync(file)]];
  });
}

/** Runs an emitted CommonJS file, with `require` reaching its chunks. */
function execute(files, name = 'main.js') {
  const module = { exports: {} };
  const load = (request) =>
    request.startsWith('.') ? execute(files, path.posix.join(request)) : require(request);
  const run = vm.compileFunction(files[name], ['module', 'exports', 'require', '__filename', '__dirname']);
  run(module, module.exports, load, path.join(OUTPUT, name), OUTPUT);
  return module.exports;
}

/** What a user sees of a build. Reading `exports` runs the bundle, and throws if the build had errors. */
function describe(compiler, stats) {
  const json = stats.toJson({ all: false, errors: true, warnings: true });
  const messages = (list) => list.map((item) => stripVTControlCharacters(item.message ?? item));
  const bytes = Object.fromEntries(readOutput(compiler.outputFileSystem));
  const files = Object.fromEntries(
    Object.entries(bytes).map(([name, content]) => [name, content.toString()]),
  );
  const errors = messages(json.errors);
  return {
    stats,
    bytes,
    files,
    errors,
    warnings: messages(json.warnings),
    get exports() {
      if (errors.length > 0) throw new Error(errors.join('\n'));
      return execute(files);
    },
    /** webpack 5: the files whose modules were not taken from a cache. */
    get built() {
      const { modules, builtModules } = stats.compilation;
      const built = [...modules].filter((module) => module.resource && builtModules.has(module));
      return [...new Set(built.map((module) => path.relative(compiler.context, module.resource)))].sort();
    },
  };
}

const run = (compiler) =>
  new Promise((resolve, reject) => {
    compiler.run((error, stats) => (error ? reject(error) : resolve(describe(compiler, stats))));
  });

const close = (compiler) => new Promise((resolve) => (compiler.close ? compiler.close(resolve) : resolve()));

async function build(context, config) {
  const compiler = createCompiler(context, config);
  try {
    return await run(compiler);
  } finally {
    await close(compiler);
  }
}

/** Starts watch mode. `until(check)` gives the first build, from now on, that passes the check. */
function watch(t, context, config) {
  const compiler = createCompiler(context, config);
  const unseen = [];
  let wake = () => {};
  const watching = compiler.watch({ aggregateTimeout: 20 }, (error, stats) => {
    unseen.push(error ?? describe(compiler, stats));
    wake();
  });
  t.teardown(() => new Promise((resolve) => watching.close(resolve)));

  async function until(check = () => true) {
    for (;;) {
      while (unseen.length === 0) await new Promise((resolve) => (wake = resolve));
      const result = unseen.shift();
      if (result instanceof Error) throw result;
      if (!check(result)) continue;
      // The watchers are set up just after a build is reported.
      await new Promise((resolve) => setTimeout(resolve, 150));
      return result;
    }
  }
  return { until, watching };
}

module.exports = { build, close, createCompiler, execute, pre, run, sassRule, thread, use, watch };
