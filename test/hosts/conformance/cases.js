// A case's files go into src/<id>/ unless their names start with `/`. Its index.js exports the value that `gives` lists,
// and its `page` is imported by src/page.js. `base`, `free` and `pro` are settings of those variants.
// `needs` is an optional feature, and `culprit` the file that a host that rejects the feature must name.

const branches = (open, close, pro, free) =>
  [`${open}#if PRO${close}`, pro, `${open}#else${close}`, free, `${open}#endif${close}`, ''].join('\n');
const script = (pro, free) => branches('/// ', '', pro, free);
const style = (name) =>
  branches('/* ', ' */', `.ONLY_PRO_${name} { top: 1px }`, `.ONLY_FREE_${name} { top: 2px }`);
const exporting = (value) => `export default ${JSON.stringify(value)};\n`;
const passing = (request) => `export { default } from '${request}';\n`;
const image = (name) => `<svg xmlns="http://www.w3.org/2000/svg" id="${name}"/>\n`;
const rule = (name) => `.${name} { top: 3px }\n`;
const marked = (name) => ({ free: `ONLY_FREE_${name}`, pro: `ONLY_PRO_${name}` });

const AWKWARD = 'O\'Reilly "R&D" <Labs> C:\\new `${1 + 1}`';

/** The overlay that `pro` has over `src`. */
const BRAND = '/brands/acme';

const SUFFIXES = { suffixes: ['.lite', '.web'] };

const cases = [
  {
    id: 'directives',
    row: 'Directives',
    title: 'a dead branch is dropped, and its import is never resolved',
    files: {
      'index.js':
        script(exporting('ONLY_PRO_script'), exporting('ONLY_FREE_script')) +
        "/// #if PRO && !PRO\nimport './missing.js';\n/// #endif\n",
    },
    gives: marked('script'),
  },
  {
    id: 'strings',
    row: '`strings`',
    title: 'strings are replaced',
    base: { strings: { APP_NAME: 'ONLY_FREE_string' } },
    pro: { strings: { APP_NAME: 'ONLY_PRO_string' } },
    files: { 'index.js': exporting('APP_NAME') },
    gives: marked('string'),
  },
  {
    id: 'text',
    row: '`text`',
    title: 'text arrives as itself in a string, a template and an expression',
    base: { text: { SLOGAN: `ONLY_FREE_text ${AWKWARD}` } },
    pro: { text: { SLOGAN: `ONLY_PRO_text ${AWKWARD}` } },
    files: { 'index.js': "export default ['SLOGAN', `SLOGAN`, SLOGAN];\n" },
    gives: {
      free: Array(3).fill(`ONLY_FREE_text ${AWKWARD}`),
      pro: Array(3).fill(`ONLY_PRO_text ${AWKWARD}`),
    },
  },
  {
    id: 'files',
    row: '`files`',
    title: "a file is replaced, and the replacement's directives are resolved",
    pro: { files: { 'src/files/plan.js': 'src/files/plan.pro.js' } },
    files: {
      'index.js': passing('./plan.js'),
      'plan.js': exporting('ONLY_FREE_file'),
      'plan.pro.js': script(exporting('ONLY_PRO_file'), exporting('wrong')),
    },
    gives: marked('file'),
  },
  {
    id: 'filename',
    row: '`filename`',
    title: 'a file is given its path',
    base: { filename: { name: 'OWN_PATH' } },
    files: { 'index.js': 'export default OWN_PATH;\n' },
    gives: { free: 'src/filename/index.js', pro: 'src/filename/index.js' },
  },
  {
    id: 'file-swap',
    row: '`swaps`',
    title: 'a swapped file imports from its own folder, and can import the original',
    pro: { swaps: [{ file: 'src/file-swap/api.js', to: 'src/file-swap/mocks/api.js' }] },
    files: {
      'index.js': passing('./api.js'),
      'api.js': exporting('real'),
      'mocks/api.js':
        "import real from '../api.js';\nimport word from './word.js';\nexport default `${word} ${real}`;\n",
      'mocks/word.js': exporting('ONLY_PRO_swap'),
    },
    gives: { free: 'real', pro: 'ONLY_PRO_swap real' },
  },
  {
    id: 'request-swap',
    row: '`swaps`',
    title: 'a request that does not resolve is swapped, and a file is swapped for nothing',
    free: {
      swaps: [
        { request: 'virtual-billing', to: 'src/request-swap/free.js' },
        { file: 'src/request-swap/tracker.js', to: false },
      ],
    },
    pro: { swaps: [{ request: 'virtual-billing', to: 'src/request-swap/pro.js' }] },
    files: {
      'index.js':
        "import { name } from './tracker.js';\nimport billing from 'virtual-billing';\n" +
        "export default [billing, globalThis.tracker ?? 'none', typeof name];\n",
      'free.js': exporting('ONLY_FREE_request'),
      'pro.js': exporting('ONLY_PRO_request'),
      'tracker.js': "globalThis.tracker = 'ONLY_PRO_tracker';\nexport const name = 'tracker';\n",
    },
    gives: {
      free: ['ONLY_FREE_request', 'none', 'undefined'],
      pro: ['ONLY_PRO_request', 'ONLY_PRO_tracker', 'string'],
    },
  },
  {
    id: 'overlay',
    row: '`overlays`',
    title: 'an overlay covers a file',
    files: {
      'index.js': passing('./name.js'),
      'name.js': exporting('ONLY_FREE_overlay'),
      [`${BRAND}/overlay/name.js`]: exporting('ONLY_PRO_overlay'),
    },
    gives: marked('overlay'),
  },
  {
    id: 'beneath',
    row: '`overlays`',
    title: "an overlay's file imports the layer beneath, a file that it lacks, and one that only it has",
    files: {
      'index.js': passing('./theme.js'),
      'theme.js': exporting(['base']),
      'shared.js': exporting('shared'),
      [`${BRAND}/beneath/theme.js`]:
        "import base from './theme.js';\nimport shared from './shared.js';\nimport own from './own.js';\n" +
        'export default [...base, shared, own];\n',
      [`${BRAND}/beneath/own.js`]: exporting('ONLY_PRO_own'),
    },
    gives: { free: ['base'], pro: ['base', 'shared', 'ONLY_PRO_own'] },
  },
  {
    id: 'added',
    row: '`overlays`',
    title: 'a file that only an overlay has is imported from the base',
    files: {
      'index.js': script(passing('./extra.js'), exporting('none')),
      [`${BRAND}/added/extra.js`]: exporting('ONLY_PRO_added'),
    },
    gives: { free: 'none', pro: 'ONLY_PRO_added' },
  },
  {
    id: 'suffixes',
    row: '`suffixes`',
    title: 'a suffixed file covers its plain name, which need not exist, and imports the one beneath',
    free: SUFFIXES,
    files: {
      'index.js':
        "import name from './name.js';\nimport chain from './chain.js';\n" +
        script('const own = null;', "import own from './own.js';") +
        'export default [name, chain, own];\n',
      'name.js': exporting('ONLY_PRO_plain'),
      'name.lite.js': exporting('lite'),
      'name.web.js': exporting('ONLY_FREE_suffix'),
      'chain.js': exporting(['plain']),
      'chain.lite.js': "import beneath from './chain.js';\nexport default [...beneath, 'lite'];\n",
      'chain.web.js': "import beneath from './chain.js';\nexport default [...beneath, 'web'];\n",
      'own.lite.js': exporting('ONLY_FREE_no_plain'),
    },
    gives: {
      free: ['ONLY_FREE_suffix', ['plain', 'lite', 'web'], 'ONLY_FREE_no_plain'],
      pro: ['ONLY_PRO_plain', ['plain'], null],
    },
  },
  {
    id: 'merge',
    row: '`merge`',
    title: 'the layers of a JSON file merge, and what they override does not ship',
    base: { merge: ['src/merge/*.json'] },
    free: SUFFIXES,
    files: {
      'index.js': "import words from './words.json';\nexport default words;\n",
      'words.json':
        '{\n' +
        script('"paid": "ONLY_PRO_json",', '"paid": "no",') +
        '"menu": { "a": "ONLY_FREE_kept", "b": "ONLY_PRO_kept" } }\n',
      'words.web.json': '{ "menu": { "b": null } }\n',
      [`${BRAND}/merge/words.json`]: '{ "menu": { "a": "ONLY_PRO_merged" } }\n',
    },
    gives: {
      free: { paid: 'no', menu: { a: 'ONLY_FREE_kept' } },
      pro: { paid: 'ONLY_PRO_json', menu: { a: 'ONLY_PRO_merged', b: 'ONLY_PRO_kept' } },
    },
  },
  {
    id: 'define',
    row: '`define`',
    title: 'defined values are plain, and a local of the same name is left alone',
    base: { define: { EDITION: 'ONLY_FREE_define', QUOTA: { seats: 1, tags: ['a'] } } },
    pro: { define: { EDITION: 'ONLY_PRO_define', QUOTA: { seats: 50 } } },
    files: {
      'index.js':
        "const local = (EDITION) => EDITION;\nexport default [EDITION, QUOTA.seats, QUOTA.tags, local('own')];\n",
    },
    gives: { free: ['ONLY_FREE_define', 1, ['a'], 'own'], pro: ['ONLY_PRO_define', 50, ['a'], 'own'] },
  },
  {
    id: 'provide',
    row: '`provide`',
    title: 'a provided name is imported',
    base: { provide: { providedWord: ['./word.js', 'default'] } },
    files: { 'index.js': 'export default providedWord;\n', 'word.js': exporting('provided') },
    gives: { free: 'provided', pro: 'provided' },
  },
  {
    id: 'limits',
    row: '`limits`',
    needs: 'expressions',
    title: 'a limit narrows what an expression can import',
    free: { limits: [{ directory: 'src/limits/languages', keep: ['en.js'] }] },
    files: {
      'index.js':
        'const load = async (name) => (await import(`./languages/${name}.js`)).default;\n' +
        "export default Promise.all(['en', 'fr'].map((name) => load(name).catch(() => 'absent')));\n",
      'languages/en.js': exporting('hello'),
      'languages/fr.js': exporting('ONLY_PRO_limit'),
    },
    gives: { free: ['hello', 'absent'], pro: ['hello', 'ONLY_PRO_limit'] },
  },
  {
    id: 'expressions',
    row: 'Overlays in imports with an expression',
    needs: 'expressions',
    culprit: 'pages',
    title: "an import with an expression reaches an overlay's files",
    files: {
      'index.js':
        'const load = async (name) => (await import(`./pages/${name}.js`)).default;\n' +
        "export default Promise.all(['home', 'shop'].map((name) => load(name).catch(() => 'absent')));\n",
      'pages/home.js': exporting('ONLY_FREE_home'),
      [`${BRAND}/expressions/pages/home.js`]: exporting('ONLY_PRO_home'),
      [`${BRAND}/expressions/pages/shop.js`]: exporting('ONLY_PRO_shop'),
    },
    gives: { free: ['ONLY_FREE_home', 'absent'], pro: ['ONLY_PRO_home', 'ONLY_PRO_shop'] },
  },
  {
    id: 'suffixed-folder',
    row: 'Overlays in imports with an expression',
    needs: 'expressions',
    title: "an import with an expression reaches suffixed files by their plain names, and no other variant's",
    free: SUFFIXES,
    files: {
      'index.js':
        'const load = async (name) => (await import(`./pages/${name}.js`)).default;\n' +
        "export default Promise.all(['a', 'b'].map((name) => load(name).catch(() => 'absent')));\n",
      'pages/a.js': exporting('ONLY_PRO_plain_page'),
      'pages/a.web.js': exporting('ONLY_FREE_web_page'),
      'pages/b.web.js': exporting('ONLY_FREE_own_page'),
    },
    gives: {
      free: ['ONLY_FREE_web_page', 'ONLY_FREE_own_page'],
      pro: ['ONLY_PRO_plain_page', 'absent'],
    },
  },
  {
    id: 'css',
    row: 'CSS imports',
    needs: 'css',
    culprit: 'inner.css',
    title: 'a stylesheet and what it imports have their directives and overlays',
    page: 'main.css',
    files: {
      'main.css': `@import './inner.css';\n@import './brand.css';\n${style('css')}`,
      'inner.css': `@import './deep.css';\n${style('inner_css')}`,
      'deep.css': style('deep_css'),
      'brand.css': rule('ONLY_FREE_brand_css'),
      [`${BRAND}/css/brand.css`]: rule('ONLY_PRO_brand_css'),
    },
  },
  {
    id: 'sass',
    row: 'Sass partials',
    needs: 'sass',
    culprit: '_inner.scss',
    title: 'Sass partials have their directives and overlays',
    page: 'main.scss',
    files: {
      'main.scss': `@use './inner';\n@use 'brand';\n${style('sass')}`,
      '_inner.scss': `@use './deep';\n${style('inner_sass')}`,
      '_deep.scss': style('deep_sass'),
      '_brand.scss': rule('ONLY_FREE_brand_sass'),
      [`${BRAND}/sass/_brand.scss`]: rule('ONLY_PRO_brand_sass'),
    },
  },
  {
    id: 'suffixed-styles',
    row: 'Sass partials',
    needs: 'sass',
    title: 'stylesheets, their partials and their images have suffixes',
    free: SUFFIXES,
    page: 'page.js',
    files: {
      'page.js': "import './a.css';\nimport './b.scss';\n",
      'a.css': rule('ONLY_PRO_plain_css'),
      'a.web.css': rule('ONLY_FREE_web_css'),
      'b.scss': "@use 'part';\n.b { background: url(./mark.svg) }\n",
      '_part.scss': rule('ONLY_PRO_plain_partial'),
      '_part.web.scss': rule('ONLY_FREE_web_partial'),
      'mark.svg': image('ONLY_PRO_plain_mark'),
      'mark.web.svg': image('ONLY_FREE_web_mark'),
    },
  },
  {
    id: 'sass-assets',
    row: '`sassAssets`',
    needs: 'sass',
    title: 'a stylesheet is given the asset map',
    free: {
      sassAssets: { include: 'src/sass-assets', assets: { font: 'https://a.test/ONLY_FREE_font.woff' } },
    },
    pro: {
      sassAssets: { include: 'src/sass-assets', assets: { font: 'https://a.test/ONLY_PRO_font.woff' } },
    },
    page: 'main.scss',
    files: { 'main.scss': ".font { background: asset-url('font') }\n" },
  },
  {
    id: 'less',
    row: 'Less imports',
    needs: 'less',
    culprit: 'inner.less',
    title: 'Less imports have their directives and overlays',
    page: 'main.less',
    files: {
      'main.less': `@import './inner';\n@import 'brand.less';\n${style('less')}`,
      'inner.less': style('inner_less'),
      'brand.less': rule('ONLY_FREE_brand_less'),
      [`${BRAND}/less/brand.less`]: rule('ONLY_PRO_brand_less'),
    },
  },
  {
    id: 'assets',
    row: 'Images',
    needs: 'assets',
    culprit: 'badge.svg',
    title: 'an imported image has its directives, overlay and replacement',
    pro: { files: { 'src/assets/icon.svg': 'src/assets/icon.pro.svg' } },
    page: 'page.js',
    files: {
      'page.js':
        "import logo from './logo.svg';\nimport icon from './icon.svg';\nimport badge from './badge.svg';\n" +
        'globalThis.images = [logo, icon, badge];\n',
      'badge.svg': branches('<!-- ', ' -->', image('ONLY_PRO_badge'), image('ONLY_FREE_badge')),
      'icon.svg': image('ONLY_FREE_icon'),
      'icon.pro.svg': image('ONLY_PRO_icon'),
      'logo.svg': image('ONLY_FREE_logo'),
      [`${BRAND}/assets/logo.svg`]: image('ONLY_PRO_logo'),
    },
  },
  {
    id: 'html',
    row: 'HTML',
    needs: 'html',
    culprit: '.html',
    title: 'the page has its directives and strings',
    base: { strings: { PAGE_TITLE: 'ONLY_FREE_title' } },
    pro: { strings: { PAGE_TITLE: 'ONLY_PRO_title' } },
    html: `<h1>PAGE_TITLE</h1>\n${branches('<!-- ', ' -->', '<p>ONLY_PRO_html</p>', '<p>ONLY_FREE_html</p>')}`,
    files: {},
  },
  {
    id: 'workers',
    row: 'Workers',
    needs: 'workers',
    culprit: 'worker.js',
    title: 'a worker has its directives and overlays',
    page: 'page.js',
    files: {
      'page.js':
        "globalThis.startWorker = () => new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });\n",
      'worker.js':
        "import name from './name.js';\n" +
        script("postMessage(['ONLY_PRO_worker', name]);", "postMessage(['ONLY_FREE_worker', name]);"),
      'name.js': exporting('ONLY_FREE_name_in_worker'),
      [`${BRAND}/workers/name.js`]: exporting('ONLY_PRO_name_in_worker'),
    },
  },
  {
    id: 'public',
    row: 'The public folder',
    needs: 'public',
    culprit: 'sw.js',
    title: 'the public folder has its directives and overlays',
    pro: { overlays: [{ from: 'public', to: 'brands/acme-public' }] },
    files: {
      '/public/sw.js': script("self.plan = 'ONLY_PRO_public';", "self.plan = 'ONLY_FREE_public';"),
      '/public/icons/app.svg': image('ONLY_FREE_app_icon'),
      '/brands/acme-public/icons/app.svg': image('ONLY_PRO_app_icon'),
      '/brands/acme-public/legal/terms.txt': 'ONLY_PRO_terms\n',
    },
  },
  {
    id: 'public-layers',
    row: 'The public folder',
    needs: 'public',
    title: 'the public folder has suffixes and merged files',
    base: { merge: [{ files: 'public/app.json', append: ['permissions'] }] },
    free: SUFFIXES,
    files: {
      '/public/app.json': '{ "name": "ONLY_PRO_app", "short": "ONLY_FREE_app", "permissions": [] }\n',
      '/public/app.web.json': '{ "name": "web", "permissions": ["ONLY_FREE_permission"] }\n',
      '/brands/acme-public/app.json': '{ "short": "acme" }\n',
      '/public/robots.web.txt': 'ONLY_FREE_robots\n',
    },
  },
  {
    id: 'guard',
    row: '`forbid.files`',
    title: 'a variant that does not import what it forbids builds',
    free: { forbid: { files: ['src/guard/paid/**'] } },
    files: {
      'index.js': script(passing('./middle.js'), exporting('unpaid')),
      'middle.js': "import { licence } from './paid/licence.js';\nexport default licence();\n",
      'paid/licence.js': "export const licence = () => (globalThis.licence = 'ONLY_PRO_licence');\n",
    },
    gives: { free: 'unpaid', pro: 'ONLY_PRO_licence' },
  },
];

module.exports = { BRAND, cases, exporting };
