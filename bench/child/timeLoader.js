const { figures } = require('./report');

/** Adds to `figures.loaderMs` the time to load a loader and the time inside it. */
function timeLoader(file) {
  const loadStart = performance.now();
  const loader = require(file);
  figures.loaderMs = (figures.loaderMs ?? 0) + performance.now() - loadStart;

  function timed(...args) {
    const { callback } = this;
    let start;
    const stop = () => {
      if (start !== undefined) figures.loaderMs += performance.now() - start;
      start = undefined;
    };
    // The callback goes on to the next loader and to webpack's parser.
    this.callback = (...results) => {
      stop();
      callback(...results);
    };
    start = performance.now();
    const result = loader.apply(this, args);
    stop();
    return result;
  }
  require.cache[file].exports = Object.assign(timed, loader);
}

module.exports = { timeLoader };
