// Joins the compiled modules of each folder into one file, as Node spends more on finding a file than on running it.
// Each module still runs once, when it is first used, with its own `__dirname`, and its path still leads to it.
// A bundler would copy what two entry points share, or move the files that webpack and Jest load by their paths.
const fs = require('node:fs');
const path = require('node:path');
const { withLateImports } = require('./lateImports');

const BUNDLE = 'bundle.js';
const FOLDER =
  /^(?:(?:hosts|plugins|loaders)\/[^/]+(?=\/)|variants\/(?:build|tree)|shared|variants)(?=\/)|^cli\/(?:run|check)(?=\/)/;
/** These are known by their own names on a call stack, or must run again for each `require`. */
const ALONE = /\/(?:loadConfig|nodeFs|compilerModule)\.js$/;
const OWN_REQUEST = /\brequire\((["'])(\.[^"']*)\1\)/g;

const RUNTIME = `'use strict';
const path = require('node:path');

const modules = new Map();

module.exports = function load(folder, name) {
  const id = folder + '/' + name;
  if (modules.has(id)) return modules.get(id).exports;
  const module = { exports: {} };
  const file = path.join(__dirname, id);
  const run = bundleOf(folder)[name];
  modules.set(id, module);
  try {
    run.call(module.exports, module.exports, module, file, path.dirname(file));
  } catch (error) {
    modules.delete(id);
    throw error;
  }
  return module.exports;
};

const bundles = new Map();

function bundleOf(folder) {
  if (!bundles.has(folder)) bundles.set(folder, require('./' + folder + '/${BUNDLE}'));
  return bundles.get(folder);
}
`;

const folderOf = (name) => (ALONE.test(name) ? undefined : FOLDER.exec(name)?.[0]);
const requestFor = (name, from) => path.posix.relative(from, name).replace(/^(?!\.\.\/)/, './');
const argumentsFor = (name) => `'${folderOf(name)}', '${name.slice(folderOf(name).length + 1)}'`;

function bundle(dist) {
  const read = (name) => fs.readFileSync(path.join(dist, name), 'utf8');
  const write = (name, text) => fs.writeFileSync(path.join(dist, name), text);
  const all = fs.readdirSync(dist, { recursive: true }).map((name) => name.replaceAll('\\', '/'));
  const names = new Set(all.filter((name) => name.endsWith('.js')).sort());

  /** The module's code, for a file in `from` that has `__load`. No line moves, so its source map holds. */
  function codeOf(name, from) {
    // Node must recognise the main entry point's exports as tsc wrote them.
    const code = name === 'index.js' ? read(name) : withLateImports(read(name));
    return code.replace(OWN_REQUEST, (whole, _, request) => {
      const stem = path.posix.join(path.posix.dirname(name), request);
      const target = [`${stem}.js`, path.posix.join(stem, 'index.js')].find((one) => names.has(one));
      if (!target) return whole;
      return folderOf(target) ? `__load(${argumentsFor(target)})` : `require('${requestFor(target, from)}')`;
    });
  }
  const runtimeFrom = (folder) => `require('${requestFor('load.js', folder)}')`;

  for (const folder of new Set([...names].map(folderOf).filter(Boolean))) {
    const lines = ["'use strict';", `const __load = ${runtimeFrom(folder)};`];
    const sections = [];
    for (const name of [...names].filter((one) => folderOf(one) === folder)) {
      const code = codeOf(name, folder).replace(/\n\/\/# sourceMappingURL=.*\s*$/, '');
      const map = JSON.parse(read(`${name}.map`));
      const sources = map.sources.map((source) =>
        requestFor(path.posix.join(path.posix.dirname(name), source), folder),
      );
      lines.push(
        `exports['${name.slice(folder.length + 1)}'] = function (exports, module, __filename, __dirname) {`,
      );
      sections.push({ offset: { line: lines.length, column: 0 }, map: { ...map, sources } });
      lines.push(...code.split('\n'), '};');
      // Node reads an ES module's named imports from the text.
      const exported = new Set(
        [...code.matchAll(/\bexports\.(\w+) = |defineProperty\(exports, "(\w+)"/g)].map(
          (match) => match[1] ?? match[2],
        ),
      );
      const named =
        exported.size > 0
          ? `0 && (module.exports = { ${[...exported].map((key) => `${key}: module`).join(', ')} });\n`
          : '';
      write(
        name,
        `'use strict';\nconst load = ${runtimeFrom(path.posix.dirname(name))};\nmodule.exports = load(${argumentsFor(name)});\n${named}`,
      );
      // publint wants a file for each pattern of `exports`, such as `./ifdef*`.
      if (!/^loaders\/[^/]+\/index\.js$/.test(name)) fs.rmSync(path.join(dist, `${name}.map`));
    }
    write(`${folder}/${BUNDLE}`, `${lines.join('\n')}\n//# sourceMappingURL=${BUNDLE}.map\n`);
    write(`${folder}/${BUNDLE}.map`, JSON.stringify({ version: 3, sections }));
  }

  for (const name of [...names].filter((one) => !folderOf(one) && !one.startsWith('checks/'))) {
    const folder = path.posix.dirname(name);
    const code = codeOf(name, folder);
    if (code.includes('__load('))
      write(name, code.replace('"use strict";', `$& const __load = ${runtimeFrom(folder)};`));
  }
  write('load.js', RUNTIME);
}

module.exports = { bundle };
