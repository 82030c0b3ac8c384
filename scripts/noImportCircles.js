// An eslint rule. eslint-plugin-import's no-cycle passes over imports of types, which count here.
const fs = require('node:fs');
const path = require('node:path');
const { preProcessFile } = require('typescript');

const root = path.join(__dirname, '..');
const known = new Map();

function importsIn(text, file) {
  return preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .flatMap(({ fileName, pos }) => {
      const base = path.resolve(path.dirname(file), fileName);
      const target = [`${base}.ts`, path.join(base, 'index.ts')].find((name) => fs.existsSync(name));
      return target ? { target, pos } : [];
    });
}

function targetsOf(file) {
  const text = fs.readFileSync(file, 'utf8');
  if (known.get(file)?.text !== text) known.set(file, { text, imports: importsIn(text, file) });
  return known.get(file).imports.map(({ target }) => target);
}

/** The shortest way from one file to another by imports. */
function routeBetween(start, end) {
  const routes = new Map([[start, [start]]]);
  for (const [file, route] of routes) {
    if (file === end) return route;
    for (const next of targetsOf(file)) if (!routes.has(next)) routes.set(next, [...route, next]);
  }
  return undefined;
}

module.exports = {
  meta: { type: 'problem', schema: [] },
  create: (context) => ({
    Program() {
      const { filename, sourceCode } = context;
      for (const { target, pos } of importsIn(sourceCode.text, filename)) {
        const route = routeBetween(target, filename);
        if (!route) continue;
        const names = [filename, ...route].map((file) => path.relative(root, file));
        context.report({
          loc: sourceCode.getLocFromIndex(pos),
          message: `Import circle: ${names.join(' → ')}.`,
        });
      }
    },
  }),
};
