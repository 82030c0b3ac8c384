/** One way to open a comment. */
export interface Spelling {
  text: string;
  /** The usual spelling of its style. */
  style: string;
  /** Finds its end. A line comment has none. */
  closer?: RegExp;
}

/** Each block style, with its end as we write it and a pattern for all the ways to write that. */
const BLOCK_STYLES: Record<string, [end: string, closer: RegExp]> = {
  '/*': ['*/', /\*\//g],
  '/**': ['*/', /\*\//g],
  '/*!': ['*/', /\*\//g],
  '{/*': ['*/}', /\*\//g],
  '<!--': ['-->', /-->/g],
  '{{!--': ['--}}', /--~?\}\}/g],
  '{{!': ['}}', /~?\}\}/g],
  '<%#': ['%>', /(?:-|(?<=\s)_)?%>/g],
  '<%--': ['--%>', /--%>/g],
  '{#': ['#}', /-?#\}/g],
  '{% #': ['%}', /-?%\}/g],
  '{% comment %}': ['{% endcomment %}', /\{%-? ?endcomment ?-?%\}/g],
};

const STYLES = [
  ...(['//', '///', '//-', '#', '-#', '--', '/*', '/**', '/*!', '{/*', '<!--'] as const),
  ...(['{{!--', '{{!', '<%#', '<%--', '{#', '{% #', '{% comment %}'] as const),
];

/** As the `comments` option names them. It refuses `--`, which is most often half of an HTML comment. */
export const STYLE_NAMES = STYLES.map((style) => (style === '--' ? 'sql' : style));

/** What ESLint's `spaced-comment` makes of a style, and the forms that trim white space in a template. */
const OTHER_SPELLINGS: Record<string, string> = {
  '// /': '///',
  '/* !': '/*!',
  '{{~!--': '{{!--',
  '{{~!': '{{!',
  '{#-': '{#',
  '{%- #': '{% #',
  '{%- comment -%}': '{% comment %}',
};

/** Longest first. The brace of a JSX comment is not part of it. */
export const SPELLINGS: Spelling[] = [...STYLES, ...Object.keys(OTHER_SPELLINGS)]
  .filter((text) => text !== '{/*')
  .sort((a, b) => b.length - a.length)
  .map((text) => {
    const style = OTHER_SPELLINGS[text] ?? text;
    return { text, style, closer: closerOf(style) };
  });

export function closerOf(style: string): RegExp | undefined {
  return BLOCK_STYLES[style]?.[1];
}

/** `body` as a comment of that style. */
export const inComment = (style: string, body: string): string =>
  `${style} ${body} ${BLOCK_STYLES[style]?.[0] ?? ''}`.trimEnd();

/** The styles that an entry of the `comments` option stands for. */
export function stylesOf(entry: string): string[] {
  const style = entry.replace(/ (?:\*\/\}?|-->)$/, '');
  if (style === 'sql') return ['--'];
  // Prettier turns either of Handlebars' comments into the other.
  if (style.startsWith('{{!')) return ['{{!', '{{!--'];
  return style === '/*' ? ['/*', '/**', '/*!', '{/*'] : [style];
}

/** The start of a comment that is meant for a linter, a formatter or a compiler. */
export const PRAGMA = /@ts-[a-z-]+|(?:es|style|ts)lint-[a-z-]+|(?:prettier|biome)-ignore|\$FlowFixMe/;

/** Makes a pattern that starts with `///` or `// #` match what ESLint's `spaced-comment` makes of that too. */
export const withAnySpacing = (pattern: string): string => pattern.replace(/^\/\/(?:(?=\/)| ?(?=#))/, '// ?');
