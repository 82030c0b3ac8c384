// A public folder of images of one size, each of which an overlay covers.
const fs = require('node:fs');
const path = require('node:path');
const { grows } = require('../contestants');
const { writeProject } = require('../corpus');
const { measure } = require('../measure');

function imagesProject(count) {
  const images = ['../public', '../brand'].flatMap((folder) =>
    Array.from({ length: count }, (_, index) => [
      `${folder}/${index}.png`,
      `\0${folder} ${index}`.padEnd(2048, '\0'),
    ]),
  );
  const overlays = [{ from: 'public', to: 'brand' }];
  return [
    ...images,
    ['../index.html', '<p>An app</p>'],
    ['../overlay.json', JSON.stringify({ variants: { v0: { overlays } } })],
  ];
}

const NAME = 'overlaid public files';

function contestants({ folder }) {
  const buildOf = (count) => {
    const { root } = writeProject(folder('public'), imagesProject(count));
    return () => {
      fs.rmSync(path.join(root, 'dist'), { recursive: true, force: true });
      return measure(root, require.resolve('../child/hostBuild'), 'vite', 'variant with an overlay');
    };
  };
  return { [NAME]: buildOf(300), [`${NAME}, 10× files`]: buildOf(3000) };
}

module.exports = { rounds: 3, contestants, comparisons: grows(['ms'], NAME) };
