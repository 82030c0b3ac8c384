const { execFile } = require('node:child_process');
const path = require('node:path');
const { promisify } = require('node:util');
const { build } = require('./build');

/**
 * Builds in a fresh process, on a file system cache that is kept beside the project.
 * `config` is JSON, or the path of a module that exports it.
 */
async function buildInProcess(context, config, env = {}) {
  const args = [__filename, context, JSON.stringify(config)];
  const options = { env: { ...process.env, ...env }, maxBuffer: 1e8 };
  return JSON.parse((await promisify(execFile)(process.execPath, args, options)).stdout);
}

async function main(context, given) {
  const config = typeof given === 'string' ? require(given) : given;
  const directory = path.join(context, '../cache');
  const isRspack = config.host === 'rspack';
  const cache = isRspack
    ? { type: 'persistent', storage: { type: 'filesystem', directory } }
    : { type: 'filesystem', cacheDirectory: directory };
  const result = await build(context, { cache, ...config });
  const { errors, warnings, files } = result;
  const exports = errors.length === 0 && !config.output?.publicPath ? result.exports : undefined;
  console.log(
    JSON.stringify({ errors, warnings, files, exports, built: isRspack ? undefined : result.built }),
  );
}

if (require.main === module) main(process.argv[2], JSON.parse(process.argv[3]));

module.exports = { buildInProcess };
