// The one place that finds imports in a text: in scripts, stylesheets, components and pages.
import { scanMarkup } from '../../loaders/string-replace/places/scanMarkup';
import { lazy } from '../../shared/libraries';
import type { Range } from '../../shared/text/edits';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { createLiteralFinder, type ImportKind } from './importLiterals';

/** The range is that of the request, without quotes, loaders or query. */
export interface Import extends Range {
  request: string;
  isStyle: boolean;
  /** Parses the file. Undefined for a path in a comment or a plain string. */
  kind(): ImportKind | undefined;
  /** Parses the file. Whether a bundler is sure to look for it, and to fail without it. */
  isRequired(): boolean;
  /** Parses the file. The exports that an `import` or `export` statement asks for; undefined for any other form. */
  names(): string[] | undefined;
}

const MARKUP = /\.(?:(vue|svelte)|html?)$/i;
/** Pages whose scripts stand outside any tag. */
const WITH_BARE_SCRIPTS = /\.(?:(astro)|mdx)$/i;
const ASTRO_SCRIPT = /(?<=^---[ \t]*\r?\n)[^]*?(?=^---)/m;
/** A statement runs to the next empty line. One in a code block is an example. */
const MDX_PART =
  /^[ \t]*(`{3,}|~{3,})[^]*?(?:^[ \t]*\1|$(?![^]))|^(?:import|export)\s[^]*?(?=\n\s*\n|$(?![^]))/gm;
/** Spares parsing markup that has no import. */
const IN_MARKUP = /\b(?:import|from|require|use|forward|url)\b|\bsrc\s*=\s*['"]?[.@~]/i;

/** What follows an import's keyword, or else any string that starts as a relative path does. */
const IN_SCRIPT =
  /(?:(?:\b(?:from|import|require(?:\.\w+)?)|[mM]ock(?:(?:From)?Module)?|Actual)[\s(]*(?:\/\*[^]{0,300}?\*\/\s*){0,4}['"`](?:[^'"`\s]{0,300}!)?([^'"`\s?!]+)|['"`!](\.\.?(?:\/[^'"`\r\n?!]*)?))(?=['"`?])/g;
const IN_STYLES =
  /\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*\/\/.*|(?:@(?:use|forward|import|reference)\s+(?:\([\w, ]+\)\s*)?(?:(['"])[^'"\n]*\1\s*,\s*)*['"]|\bcomposes:[^;}'"]*\bfrom\s*['"]|\bload-css\(\s*['"]|url\(\s*['"]?)(?![\w+.-]+:|[/$])((?:(?<=['"])#(?=\w+\/))?[^'"()\r\n?#]+)/gm;

const IMPORT_START = /\b(?:from|import|require(?:\.\w+)?|URL)[\s(]*(?:\/\*[^]*\*\/\s*)?['"`](?:\S*!)?$/;

export const mayHaveImports = (file: string): boolean =>
  SCRIPT_EXTENSION.test(file) || isStylesheet(file) || MARKUP.test(file) || WITH_BARE_SCRIPTS.test(file);

/** All that look like an import. Most matter to nobody, which spares parsing their file: `kind` tells for sure. */
export function findImports(text: string, file: string): Import[] {
  if (isStylesheet(file)) return inStyles(text, file);
  if (MARKUP.test(file)) return IN_MARKUP.test(text) ? inMarkup(text, file) : [];
  const page = WITH_BARE_SCRIPTS.exec(file);
  if (page) return page[1] ? inAstro(text, file) : inMdx(text, file);
  return SCRIPT_EXTENSION.test(file) ? inScript(text, file) : [];
}

const movedBy = (offset: number, imports: Import[]): Import[] =>
  imports.map((one) => ({ ...one, start: offset + one.start, end: offset + one.end }));

function inAstro(text: string, file: string): Import[] {
  const { 0: script = '', index = 0 } = ASTRO_SCRIPT.exec(text) ?? {};
  const end = index + script.length;
  return [
    ...movedBy(index, inScript(script, `${file}.ts`, true)),
    ...movedBy(end, inMarkup(text.slice(end), `${file}.html`)),
  ];
}

const inMdx = (text: string, file: string): Import[] =>
  [...text.matchAll(MDX_PART)].flatMap(({ 0: part, 1: fence, index }) =>
    fence ? [] : movedBy(index, inScript(part, `${file}.jsx`, true)),
  );

function inScript(text: string, file: string, hasTemplate = false): Import[] {
  const finder = lazy(() => createLiteralFinder(text, file, hasTemplate));
  return Array.from(text.matchAll(IN_SCRIPT), (match): Import => {
    const request = match[1] ?? match[2]!;
    const end = match.index + match[0].length;
    const range = { start: end - request.length, end };
    const literal = (): ReturnType<NonNullable<ReturnType<typeof finder>>> => finder()?.(range);
    return {
      request,
      ...range,
      isStyle: false,
      // With no tree to ask, whatever looks like an import counts.
      kind: () => (finder() ? literal()?.kind : mayBeImported(text, range) ? 'value' : undefined),
      isRequired: () => mayBeImported(text, range) && literal()?.isRequired === true,
      names: () => literal()?.names?.(),
    };
  });
}

/** Spares parsing a file for a path in a plain string, or in a JSDoc type. */
function mayBeImported(text: string, { start }: Range): boolean {
  const before = text.slice(Math.max(0, start - 300), start);
  return IMPORT_START.test(before) && !/(?:^|\n)[ \t]*(?:\/\*\*|\*|\/\/)[^\n]*$/.test(before);
}

const inStyles = (text: string, file: string): Import[] =>
  [...text.matchAll(IN_STYLES)].flatMap(({ 0: whole, 2: found, index }) => {
    if (found === undefined) return [];
    const start = index + whole.length - found.length;
    const request = found.trimEnd();
    const end = start + request.length;
    const isRequired = (): boolean => {
      // In Sass and Less, a `url()` starts at the stylesheet that imports this one, and a path may be computed.
      const before = /[^\r\n]*$/.exec(text.slice(Math.max(0, start - 200), start))![0];
      if (/[$@{]/.test(request) || text.startsWith('#{', end) || /\boptional\b/.test(whole)) return false;
      return /\.css$/i.test(file) || !/url\(\s*['"]?$|\/\//.test(before);
    };
    return { request, start, end, isStyle: true, kind: () => 'value', isRequired, names: () => undefined };
  });

function inMarkup(text: string, file: string): Import[] {
  const component = MARKUP.exec(file)![1]?.toLowerCase() as 'vue' | 'svelte' | undefined;
  const never = (): false => false;
  return scanMarkup(text, component ?? 'html').parts.flatMap((part): Import[] => {
    const { start } = part;
    const content = text.slice(start, part.end);
    if (part.kind === 'content' && ['script', 'style'].includes(part.element)) {
      const language = part.attributes.get('lang')?.replace('postcss', 'css');
      const found =
        part.element === 'script'
          ? inScript(content, `${file}.${language ?? 'js'}`, true)
          : inStyles(content, `${file}.${language ?? 'css'}`);
      // A page's paths may start where it is served.
      return movedBy(start, component ? found : found.map((one) => ({ ...one, isRequired: never })));
    }
    const isSource = part.kind === 'attribute' && part.name === 'src';
    const request = isSource && /^(?:\.\.?|[@~][\w-]*)\/[^?#{]*/.exec(content)?.[0];
    if (!request) return [];
    const range = { start, end: start + request.length };
    return [
      { request, ...range, isStyle: false, kind: () => 'value', isRequired: never, names: () => undefined },
    ];
  });
}
