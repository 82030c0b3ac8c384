// Exports a file's text. webpack 4 has no `asset/source`.
module.exports = (text) => `module.exports = ${JSON.stringify(text)};`;
