/** Gives what the option `make` returns for the file's path and text. */
module.exports = async function callingLoader(source) {
  return this.getOptions().make(this.resourcePath, source);
};
