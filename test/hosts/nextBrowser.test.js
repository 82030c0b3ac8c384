// The other tests of Next.js run client components only as the server renders them.
const { browserTest } = require('../helpers/browser');
const { writeFiles } = require('../helpers/project');
const { build, PACKAGES, serve, SETTINGS } = require('./conformance/nextCommand');
const { eventually } = require('./conformance/processes');
const { projectWith } = require('./conformance/project');

const VARIANTS = {
  variants: {
    pro: { variables: { PRO: true }, text: { NAME: 'ONLY_PRO_name' }, define: { SEATS: 100 } },
    acme: {
      variables: { PRO: false },
      text: { NAME: 'R&D <Labs>' },
      define: { SEATS: 3 },
      overlays: [{ from: 'src', to: 'acme' }],
    },
  },
};

const page = (word) => `'use client';
import { useEffect, useState } from 'react';
import './page.css';
import label from '../label';
export default function Page() {
  const [plan, setPlan] = useState();
  useEffect(() => void import('../plan').then((loaded) => setPlan(loaded.default)), []);
  let word = '${word}';
  /// #if PRO
  word = 'ONLY_PRO_word';
  /// #endif
  return <p>{word}, NAME, {label}, {plan}</p>;
}`;

const APP = {
  'package.json': '{}',
  'next.config.js': `module.exports = require('variant-loaders/next').withVariant(${JSON.stringify(SETTINGS)});`,
  'variants.config.json': JSON.stringify(VARIANTS),
  'src/app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;\n',
  'src/app/page.js': page('one'),
  'src/app/page.css':
    '/* #if PRO */\n.ONLY_PRO_rule { top: 0 }\n/* #else */\np { width: 300px }\n/* #endif */\n',
  'src/label.js': "export default 'base';",
  'src/plan.js': 'export default `${SEATS} seats`;',
  'acme/plan.js': "import base from './plan';\nexport default `acme ${base}`;",
};

/** Opens the app, and checks that it has hydrated as acme from files that hold nothing of pro. */
async function openAcme(t, browser, server) {
  t.teardown(server.stop);
  t.true(await eventually(async () => (await server.get('/')).ok, true), server.log());
  const tab = await browser.newPage();
  const [errors, bodies] = [[], []];
  tab.on('pageerror', ({ message }) => errors.push(message));
  tab.on('response', (response) => response.ok() && bodies.push(response.text().catch(String)));
  const messages = [];
  tab.on('websocket', (socket) => {
    for (const event of ['framesent', 'framereceived'])
      socket.on(event, ({ payload }) => messages.push(String(payload)));
  });
  await tab.goto(server.origin);
  const shows = async (text) => t.is(await eventually(() => tab.textContent('p'), text), text, server.log());

  await shows('one, R&D <Labs>, base, acme 3 seats');
  t.is(await tab.evaluate("getComputedStyle(document.querySelector('p')).width"), '300px');
  t.deepEqual(errors, []);
  t.deepEqual((await Promise.all(bodies)).join().match(/ONLY_PRO_\w+/g), null);
  return { tab, shows, messages };
}

/**
 * A tab subscribes to each of its chunk lists, and Turbopack then notes the state that updates will start from. An edit
 * that comes before that note is taken to be in the tab already, and is never sent, with or without withVariant. No
 * message confirms a subscription, but "built" says that Turbopack has done all that it was asked.
 */
async function untilSubscribed(t, server, messages) {
  const ofType = (type) => messages.filter((text) => text.includes(`"type":"${type}"`)).length;
  // The layout's list and the page's.
  t.true(await eventually(() => ofType('turbopack-subscribe') >= 2, true), messages.join('\n'));
  // Whoever answers this has read what the tab sent before.
  await server.get('/');
  const before = ofType('built');
  t.true(
    await eventually(async () => (await server.get('/')).ok && ofType('built') > before, true),
    server.log(),
  );
}

for (const flag of ['--turbopack', '--webpack']) {
  browserTest(`${flag}: a built app hydrates as its variant`, async (t, browser) => {
    const root = projectWith(t, PACKAGES, APP);
    const { ok, log } = await build(root, flag, 'acme');
    t.true(ok, log);
    await openAcme(t, browser, await serve(root, ['start']));
  });

  browserTest(`${flag}: after another variant, the dev server hydrates and updates`, async (t, browser) => {
    const root = projectWith(t, PACKAGES, APP);
    const pro = await serve(root, ['dev', flag], 'pro');
    t.teardown(pro.stop);
    const isPro = async () => (await (await pro.get('/')).text()).includes('ONLY_PRO_word');
    t.true(await eventually(isPro, true), pro.log());
    await pro.stop();

    const server = await serve(root, ['dev', flag], 'acme');
    const { tab, shows, messages } = await openAcme(t, browser, server);
    if (flag === '--turbopack') await untilSubscribed(t, server, messages);
    await tab.evaluate('window.state = "kept"');
    writeFiles(root, { 'src/app/page.js': page('two') });
    await shows('two, R&D <Labs>, base, acme 3 seats');
    t.is(await tab.evaluate('window.state'), 'kept');
    writeFiles(root, { 'acme/label.js': "export default 'overlay';" });
    await shows('two, R&D <Labs>, overlay, acme 3 seats');
  });
}
