const test = require('ava').default;
const { TOOLS } = require('../helpers/rereadingLoader');
const { createYardstick, RIGHT_BUILDS } = require('../helpers/yardstick');

const FILES = 40;

test('no ordinary statement in a block ships from a loader that reads its file again', async (t) => {
  const yardstick = createYardstick(t, FILES);
  const ways = [
    ...Object.keys(TOOLS).map((tool) => ({ reads: 'fs', tool })),
    { reads: 'graceful-fs', tool: 'minify' },
  ];
  for (const way of ways)
    t.deepEqual(
      await yardstick.reread(way),
      { served: FILES, errors: 0, warnings: 0, silent: 0, falseAlarms: 0 },
      JSON.stringify(way),
    );
  // The yardstick does tell a leak when there is one.
  t.like(await yardstick.reread({ reads: 'unseen', tool: 'strip' }), { served: 0 });
});

for (const compiler of Object.keys(RIGHT_BUILDS)) {
  test(`ordinary code that ${compiler} compiles and a minifier shrinks raises no alarm`, async (t) => {
    t.deepEqual(await createYardstick(t, FILES).falseAlarmsOf(compiler), []);
  });
}
