// Runs Next.js so that it talks to nothing outside the test.
const { once } = require('node:events');
const http = require('node:http');
const path = require('node:path');
const { freePort, installed, node, start } = require('./processes');

const PACKAGES = ['next', 'react', 'react-dom', 'sass'];

/** For each next.config.js. */
const SETTINGS = {
  // The packages are links, and Turbopack follows none that leads out of its root.
  turbopack: { root: path.parse(__dirname).root },
  // agentUpgrade looks up advisories on the network.
  experimental: { cpus: 1, agentUpgrade: false },
  agentRules: false,
};

const ENVIRONMENT = { NEXT_TELEMETRY_DISABLED: '1', NEXT_IGNORE_INCORRECT_LOCKFILE: '1' };
const command = (root) => installed(root, 'next/dist/bin/next');

const build = (root, flag, VARIANT) =>
  node(root, [command(root), 'build', flag], { ...ENVIRONMENT, VARIANT });

/** `words` are `['dev', flag]` or `['start']`. */
async function serve(root, words, VARIANT) {
  // The dev server asks the package registry whether it is out of date.
  const registry = http.createServer((_, response) => response.writeHead(404).end()).listen(0, '127.0.0.1');
  await once(registry, 'listening');
  const port = await freePort();
  const { log, stop } = start(
    root,
    [command(root), ...words, '--hostname', '127.0.0.1', '--port', `${port}`],
    {
      ...ENVIRONMENT,
      VARIANT,
      npm_config_registry: `http://127.0.0.1:${registry.address().port}/`,
    },
  );
  const origin = `http://127.0.0.1:${port}`;
  return {
    log,
    origin,
    get: (url) => fetch(origin + url),
    stop: () => stop().finally(() => registry.close()),
  };
}

module.exports = { build, PACKAGES, serve, SETTINGS };
