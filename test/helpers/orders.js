/** Every permutation of `items`. */
const orders = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, index) => orders(items.toSpliced(index, 1)).map((rest) => [item, ...rest]));

module.exports = { orders };
