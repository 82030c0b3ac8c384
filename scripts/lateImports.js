// A build uses a small part of what its entry point imports, so each import is loaded at its first use.
const acorn = require('acorn');

/** As tsc writes an import that binds names. One that is there for its side effects stays. */
const IMPORT = /^(?:const|var) (\w+_\d+) = ((?:__import\w+\()?require\("[^"]+"\)\)?);$/gm;

/** No line moves. */
function withLateImports(code) {
  const imports = new Set();
  const declared = code.replace(IMPORT, (_, name, load) => {
    imports.add(name);
    return `var $${name}; function ${name}() { return $${name} ??= ${load}; }`;
  });
  let result = '';
  let done = 0;
  for (const { type, value, start, end } of acorn.tokenizer(declared, {
    ecmaVersion: 'latest',
    allowHashBang: true,
  })) {
    if (type !== acorn.tokTypes.name || !imports.has(value) || declared[end] === '(') continue;
    // The parentheses keep `new` from taking the call.
    result += `${declared.slice(done, start)}(${value}())`;
    done = end;
  }
  return result + declared.slice(done);
}

module.exports = { withLateImports };
