const fs = require('node:fs');
const path = require('node:path');
const test = require('ava').default.serial;
const { exports: entries } = require('../../package.json');
const { packageRoot, project } = require('../helpers/project');
const { node } = require('./conformance/processes');

/** Each entry point's functions, and the other adapters that it is built on. */
const HOSTS = {
  rsbuild: { names: ['variant'] },
  vite: { names: ['variant'], builtOn: ['rollup'] },
  rollup: { names: ['lodashFeatures', 'variant'] },
  esbuild: { names: ['variant'] },
  next: { names: ['withVariant'] },
  eslint: { names: ['variant'] },
  jest: { names: ['withVariant'] },
};

const TOOL =
  /\/node_modules\/(webpack|@rspack|@rsbuild|vite|vitest|rollup|rolldown|esbuild|next|@?jest[^/]*|typescript|eslint)\//;

const probe = (request) => `
import { createRequire } from 'node:module';
import * as imported from '${request}';

const require = createRequire(import.meta.url);
const required = require('${request}');
const names = Object.keys(required).filter((name) => typeof required[name] === 'function' && imported[name] === required[name]);
console.log(JSON.stringify({ names: names.sort(), files: Object.keys(require.cache) }));
`;

/** In a project that has no host installed. */
async function load(t, request) {
  const { ok, log } = await node(project(t, { 'probe.mjs': probe(request) }), ['probe.mjs']);
  t.true(ok, log);
  const { names, files } = JSON.parse(log);
  const matches = (pattern) =>
    [...new Set(files.flatMap((file) => pattern.exec(file.replaceAll('\\', '/'))?.[1] ?? []))].sort();
  return { names, adapters: matches(/\/dist\/hosts\/(\w+)\//), tools: matches(TOOL) };
}

for (const [host, { names, builtOn = [] }] of Object.entries(HOSTS)) {
  test(`variant-loaders/${host} is the same by require and by import, and loads no other host`, async (t) => {
    const { adapters, ...loaded } = await load(t, `variant-loaders/${host}`);
    t.deepEqual(loaded, { names, tools: [] });
    t.deepEqual(
      adapters.filter((adapter) => !builtOn.includes(adapter)),
      [host],
    );
  });
}

test("the published types of an adapter need no other host's", (t) => {
  for (const host of ['vite', 'rollup', 'esbuild']) {
    const files = new Set([path.join(packageRoot, entries[`./${host}`].types)]);
    for (const file of files) {
      for (const [, request] of fs.readFileSync(file, 'utf8').matchAll(/(?:from |import\()['"](.*?)['"]/g)) {
        const stem = path.resolve(path.dirname(file), request);
        if (request.startsWith('.')) files.add([`${stem}.d.ts`, `${stem}/index.d.ts`].find(fs.existsSync));
        else t.notRegex(`/node_modules/${request}/`, TOOL, file);
      }
    }
    t.true(files.size > 1);
  }
});

test("the main entry point loads no tool, and no host but webpack's plugin", async (t) => {
  const { names, ...loaded } = await load(t, 'variant-loaders');
  t.true(names.includes('VariantPlugin'));
  t.deepEqual(loaded, { adapters: ['webpack'], tools: [] });
});

test('every host in the exports is listed here, but for the editor plugin, which only tsserver loads', (t) => {
  const hosts = Object.values(entries).flatMap(
    (entry) => /hosts\/(\w+)/.exec(entry.default ?? '')?.[1] ?? [],
  );
  t.deepEqual(hosts.sort(), [...Object.keys(HOSTS), 'typescript'].sort());
});
