const fs = require('node:fs');
const path = require('node:path');
const { projectWith } = require('./command');

/** A small `lib` keeps each program quick. */
const tsconfig = (compilerOptions, rest = { include: ['src'] }) =>
  JSON.stringify({
    compilerOptions: {
      target: 'ES2020',
      module: 'ESNext',
      moduleResolution: 'Bundler',
      lib: ['ES5'],
      types: [],
      strict: true,
      skipLibCheck: true,
      ...compilerOptions,
    },
    ...rest,
  });

/** A project that has the TypeScript in the folder `typescript` installed, and a tsconfig unless `files` has one. */
function typedProject(t, typescript, config, files) {
  const root = projectWith(t, config, { 'tsconfig.json': tsconfig(), ...files });
  fs.symlinkSync(typescript, path.join(root, '../node_modules/typescript'), 'junction');
  return root;
}

const ifPro = (pro, free) =>
  `/// #if PRO\n${pro}\n${free === undefined ? '' : `/// #else\n${free}\n`}/// #endif\n`;

/** Each finding of `check --json` as `file:line:column TS1234 variants`. */
const brief = ({ stdout, stderr }) =>
  JSON.parse(stdout || stderr).findings.map(
    ({ file, line, column, message, variants }) =>
      `${file}:${line}:${column} ${/^TS\d+/.exec(message)?.[0] ?? message.split(/[.,] /)[0]} ${variants.join()}`,
  );

module.exports = { brief, ifPro, tsconfig, typedProject };
