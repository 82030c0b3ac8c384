const test = require('ava').default;
const { command, projectWith } = require('../helpers/command');

test('forbidden text is found however a page or a stylesheet spells it', async (t) => {
  const spellings = {
    'named.html': 'Caf&eacute; Pro',
    'decimal.html': 'Caf&#233; Pro',
    'hex.html': '&#x43;af&#xE9;&#32;Pro',
    'unclosed.html': 'Caf&eacute Pro',
    'spaced.html': 'Ca&shy;f&eacute;&nbsp;Pro',
    'twice.js': "html('Caf&amp;eacute; Pro');",
    'content.css': 'a::after { content: "Caf\\e9  Pro" }',
    'letters.html': '&#84;opSecret',
  };
  const config = { variants: { free: { forbid: { text: ['Café Pro', 'TopSecret'] } } } };
  const root = projectWith(t, config, { ...spellings, 'other.html': 'Caf&egrave; Pro &unknown; &#x110000;' });
  const { status, stdout, stderr } = await command(root, 'export --variant free --out ../out');
  t.is(status, 1);
  const named = [...(stdout + stderr).matchAll(/^([\w.]+):\d+:\d+ error/gm)].map(([, file]) => file);
  t.deepEqual(named, Object.keys(spellings).sort());
});
