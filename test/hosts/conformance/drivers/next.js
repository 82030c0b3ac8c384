const fs = require('node:fs');
const path = require('node:path');
const { build, PACKAGES, serve, SETTINGS } = require('../nextCommand');
const { filesIn } = require('../processes');

const CONFIG = `
const { withVariant } = require('variant-loaders/next');

module.exports = withVariant(
  {
    output: 'export',
    productionBrowserSourceMaps: true,
    // Next.js would deploy every file that an import with an expression can reach on the disk.
    outputFileTracingExcludes: { '*': ['src/suffixed-folder/**'] },
    generateBuildId: () => 'build',
    ...${JSON.stringify(SETTINGS)},
  },
  { report: 'reports/[variant].json' },
);
`;

const FILES = {
  'next.config.js': CONFIG,
  'package.json': '{}',
  'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;\n',
  // The cases run on the server in the route, and are compiled for the browser in the page.
  'app/results/route.js': `import { results } from '../../src/main.js';
export const dynamic = 'force-static';
export const GET = async () => Response.json(await results());
`,
  'app/page.js': `'use client';
import '../src/page.js';
import { results } from '../src/main.js';
export default function Page() {
  return <button onClick={() => results().then(console.log)} />;
}
`,
};

const driver = (name, flag, rest) => ({
  name: `Next.js, ${name}`,
  host: name,
  packages: PACKAGES,
  has: ['css', 'sass', 'assets', 'workers', 'public', 'expressions', 'cache', 'report', 'chain'],
  // Next.js makes new keys for previews and server actions in each build.
  outputVaries: true,
  files: () => FILES,
  // Next.js imports no image that lacks a size.
  prepare(root) {
    for (const file of filesIn(root).filter((name) => name.endsWith('.svg')))
      fs.writeFileSync(file, fs.readFileSync(file, 'utf8').replaceAll('<svg ', '<svg viewBox="0 0 1 1" '));
  },
  build: (root, variant) => build(root, flag, variant),
  results: (root) => JSON.parse(fs.readFileSync(path.join(root, 'out/results'), 'utf8')),
  deployed: (root) => [
    ...['out', '.next/server', '.next/static'].flatMap((folder) => filesIn(root, folder)),
    ...filesIn(root, '.next').filter((file) =>
      /\.next.(?:BUILD_ID|[\w-]+-(?:manifest|files)\.json)$/.test(file),
    ),
  ],
  async watch(root, variant) {
    const server = await serve(root, ['dev', flag], variant);
    return { ...server, results: async () => (await server.get('/results')).json() };
  },
  ...rest,
});

module.exports = [
  driver('Turbopack', '--turbopack', { refuses: ['provide', 'sassAssets'] }),
  driver('webpack', '--webpack'),
];
