// Makes a TypeScript app of 1,000 modules in 50 features, each of which imports from the features before it.
const fs = require('node:fs');
const path = require('node:path');

const MODULES = 1000;
const PER_FEATURE = 20;

const nameOf = (index) => `feature${Math.floor(index / PER_FEATURE)}/module${index}`;

/** Spread over all earlier modules, so that a change in a low one reaches most of the app. */
const importsOf = (index) =>
  index === 0
    ? []
    : [...new Set([index - 1, (index * 7919) % 997, (index * 104729) % 991].map((n) => n % index))];

/** One module in twenty has a block. Half of them change an exported type, and half the body of a function. */
function moduleText(index) {
  const imports = importsOf(index);
  const flag = ['PRO', 'MOBILE', 'BETA'][index % 3];
  const block = (remainder, text) => (index % 40 === remainder ? `/// #if ${flag}\n${text}\n/// #endif` : '');
  return `${imports.map((n) => `import { load${n}, Store${n}, type Item${n} } from '../${nameOf(n)}';`).join('\n')}

export interface Item${index} {
  id: string;
  title: string;
  tags: string[];
  state: 'draft' | 'published' | 'archived';
  ${imports.length > 0 ? `parent?: Item${imports.at(-1)};` : ''}
${block(7, '  seats?: number;')}
}

type Patch = Partial<Omit<Item${index}, 'id'>>;

export class Store${index} {
  private readonly items = new Map<string, Item${index}>();

  update(id: string, patch: Patch): Item${index} | undefined {
    const item = this.items.get(id);
    if (item) this.items.set(id, { ...item, ...patch });
    return this.items.get(id);
  }

  byTag() {
    const pairs = [...this.items.values()].flatMap((item) => item.tags.map((tag) => [tag, item] as const));
    return Object.fromEntries(pairs);
  }
}

export async function load${index}(query: string): Promise<Item${index}[]> {
  const titles = [query];
${block(27, '  titles.push(query.toUpperCase());')}
${imports
  .map(
    (n) => `  const found${n}: Item${n}[] = await load${n}(query);
  titles.push(...found${n}.filter(({ state }) => state !== 'archived').map(({ title }) => title));
  titles.push(...Object.keys(new Store${n}().byTag()));`,
  )
  .join('\n')}
  return titles.map((title, position) => ({ id: String(position), title, tags: [], state: 'draft' }));
}
`;
}

function writeTypedProject(root) {
  const variants = Array.from({ length: 8 }, (_, bits) => [
    `v${bits}`,
    { variables: { PRO: Boolean(bits & 1), MOBILE: Boolean(bits & 2), BETA: Boolean(bits & 4) } },
  ]);
  const compilerOptions = {
    target: 'ES2022',
    module: 'ESNext',
    moduleResolution: 'Bundler',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  const files = [
    ['variants.config.json', JSON.stringify({ include: 'src', variants: Object.fromEntries(variants) })],
    ['tsconfig.json', JSON.stringify({ compilerOptions, include: ['src'] })],
    ...Array.from({ length: MODULES }, (_, index) => [`src/${nameOf(index)}.ts`, moduleText(index)]),
  ];
  for (const [name, text] of files) {
    fs.mkdirSync(path.dirname(path.join(root, name)), { recursive: true });
    fs.writeFileSync(path.join(root, name), text);
  }
  fs.mkdirSync(path.join(root, 'node_modules'));
  const typescript = path.dirname(require.resolve('typescript/package.json'));
  fs.symlinkSync(typescript, path.join(root, 'node_modules/typescript'), 'junction');
  return { root };
}

module.exports = { writeTypedProject };
