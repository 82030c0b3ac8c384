/** Gives what the option `make` returns for the file's path, its text and the loader's context. */
module.exports = async function callingLoader(source) {
  return this.getOptions().make(this.resourcePath, source, this);
};
