const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const fc = require('fast-check');
const { isTemporary } = require('../../dist/shared/write');
const { readFiles } = require('./project');
const { forAll } = require('./properties');

const run = (cwd, args, stop) =>
  new Promise((resolve) => {
    const env = { ...process.env, STOP_AT: stop };
    execFile(
      process.execPath,
      ['-r', require.resolve('./stopAt'), ...args],
      { cwd, env },
      (error, out, log) => resolve({ ok: !error, log: out + log }),
    );
  });

const withoutTemporary = (files) =>
  Object.fromEntries(Object.entries(files).filter(([name]) => !name.split('/').some(isTemporary)));

/**
 * Stops `node <args>` at random changes to the disk, each time in a new project from `create`. Every file must then be
 * as before or as after a whole run, and a second run must give what a whole run gives, with nothing left over.
 * `check(now, before, after, way)` asks for more. A writer with `runsOnce` refuses to run again once it has finished.
 */
async function stopAtRandomPoints(t, { create, args, runs, check, runsOnce = false }) {
  const first = await create();
  const before = readFiles(first);
  const whole = await run(first, args, '0:none');
  t.true(whole.ok, whole.log);
  const after = readFiles(first);
  t.notDeepEqual(after, before);
  const changes = Number(/changes: (\d+)/.exec(whole.log)[1]);

  const stops = fc.tuple(
    fc.integer({ min: 1, max: changes }),
    fc.constantFrom('SIGKILL', 'ENOSPC', 'SIGTERM'),
  );
  await forAll(t, fc.noBias(stops), runs, async ([point, way]) => {
    const root = await create();
    await run(root, args, `${point}:${way}`);
    const now = withoutTemporary(readFiles(root));
    for (const name of new Set([...Object.keys(now), ...Object.keys(before)])) {
      if (name.startsWith('.ours/')) continue;
      const isReplaced = before[name] !== after[name] && !fs.existsSync(path.join(root, name));
      assert.ok([before[name], after[name]].includes(now[name]) || (isReplaced && check), name);
    }
    check?.(now, before, after, way);
    if (runsOnce && JSON.stringify(now) === JSON.stringify(after)) return;
    const again = await run(root, args, '0:none');
    assert.ok(again.ok, again.log);
    const comparable = (files) => Object.entries(files).filter(([name]) => !name.startsWith('.ours/'));
    assert.deepEqual(comparable(readFiles(root)), comparable(after));
  });
}

module.exports = { stopAtRandomPoints };
