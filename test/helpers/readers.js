// Each of these runs or parses a source with the language's own tools, and gives the text that a user would get.
const vm = require('node:vm');

const run = (source, globals) => vm.compileFunction(source, Object.keys(globals))(...Object.values(globals));

const script = (source) => run(source, {});

/** The text of an element's children, or its title. */
const h = (_, props, ...children) => props?.title ?? children.join('');

function jsx(source) {
  const presets = [[require('@babel/preset-react'), { pragma: 'h' }]];
  const { code } = require('@babel/core').transformSync(source, {
    presets,
    configFile: false,
    babelrc: false,
  });
  return run(`return ${code}`, { h });
}

function tsx(source) {
  const compilerOptions = { jsx: 'react', jsxFactory: 'h', target: 'es2022' };
  return run(`return ${require('typescript').transpile(source, compilerOptions, 'a.tsx')}`, { h });
}

/** The one element of a fragment. */
function element(source) {
  const nodes = require('parse5')
    .parseFragment(source)
    .childNodes.filter((node) => node.nodeName !== '#comment');
  if (nodes.length !== 1) throw new Error(`Not one element: ${source}`);
  const [{ attrs, childNodes }] = nodes;
  if (childNodes.some((node) => node.tagName)) throw new Error(`An element was added: ${source}`);
  const text = childNodes.map((node) => node.value ?? '').join('');
  return { text, attributes: Object.fromEntries(attrs.map(({ name, value }) => [name, value])) };
}

function xml(source) {
  const { parseDocument, DomUtils } = require('htmlparser2');
  const outsideCdata = source.replace(/<!\[CDATA\[[^]*?\]\]>/g, '');
  // htmlparser2 forgives what XML does not.
  if (/&(?!#\d+;|\w+;)|\]\]>|<(?![/a-z])/.test(outsideCdata)) throw new Error(`Not well formed: ${source}`);
  const [root] = parseDocument(source, { xmlMode: true }).children;
  return { text: DomUtils.textContent(root), attributes: root.attribs };
}

const unescapeCss = (text) =>
  text.replace(/\\(?:([\da-f]{1,6}) ?|([^]))/gi, (_, hex, character) =>
    hex ? String.fromCodePoint(parseInt(hex, 16)) : character,
  );

/** The string or URL of a stylesheet's only declaration. */
function css(source) {
  const values = [];
  require('postcss')
    .parse(source)
    .walkDecls(({ value, raws }) => values.push(raws.value?.raw ?? value));
  const string = /^(?:url\()?(?:"((?:\\[^]|[^\\"\n])*)"|'((?:\\[^]|[^\\'\n])*)')\)?$/;
  const url = /^url\(((?:\\[\da-f]{1,6} ?|\\[^]|[^\\"'() \t\n])*)\)$/;
  const match = values.length === 1 && (string.exec(values[0]) ?? url.exec(values[0]));
  if (!match) throw new Error(`Not one string: ${source}`);
  return unescapeCss(match[1] ?? match[2]);
}

/** What the stylesheet passes to `take()`. */
function sass(source) {
  const { compileString, sassNull } = require('sass');
  let taken;
  compileString(source, { functions: { 'take($text)': ([text]) => ((taken = text.text), sassNull) } });
  return taken;
}

const less = async (source) => css((await require('less').render(source)).css);

/** The text or title of the component's root element. */
function vue(source) {
  const { descriptor, errors } = require('vue/compiler-sfc').parse(source);
  if (errors.length > 0) throw errors[0];
  const data = descriptor.script ? script(descriptor.script.content.replace('export default', 'return')) : {};
  const Vue = require('vue');
  const { props, children } = Vue.compile(descriptor.template.content).call(data, data, []);
  return props?.title ?? children ?? '';
}

function svelte(source) {
  const { code } = require('svelte/compiler').compile(source, { generate: 'server' }).js;
  const body = code.replace(/^import .*$/gm, '').replace('export default', 'return');
  const component = run(body, { $: require('svelte/internal/server') });
  // A browser would turn the carriage returns of the rendered page into line feeds.
  const { text, attributes } = element(
    require('svelte/server').render(component).body.replaceAll('\r', '&#13;'),
  );
  return attributes.title ?? text;
}

module.exports = { css, element, jsx, less, run, sass, script, svelte, tsx, vue, xml };
