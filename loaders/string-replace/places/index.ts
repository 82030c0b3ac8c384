// Tells, by a file's language, what each key in it stands in.
import path from 'node:path';
import { limits } from '../../../shared/limits';
import type { Range } from '../../../shared/text/edits';
import { languageOf } from '../../../shared/text/languageOf';
import { findMarkupPlaces, GUESTS } from './markup';
import type { Dialect } from './markupPlaces';
import { holdsAt, plainOnly, type Place } from './place';
import { findScriptPlaces, parseAroundKeys, placesInTree } from './script';
import { findStylePlaces } from './style';
import { findPlacesByTokens } from './tokens';

export interface Origin {
  /** Empty if the text came without a name. */
  file: string;
  query?: string;
  /** Another tool has had the text, so the name may no longer tell its language. */
  isCompiled?: () => boolean;
}

const DIALECTS: [Dialect, RegExp][] = [
  ['angular', /\.component\.html$/i],
  ['html', /\.html?$/i],
  ['xml', /\.(?:svg|xml|xhtml|rss|atom|xlf|xliff|plist)$/i],
  ['vue', /\.vue$/i],
  ['svelte', /\.svelte$/i],
  ['template', /\.(?:ejs|hbs|handlebars|mustache|njk|twig|liquid)$/i],
];

const ANGULAR_SYNTAX = /\s(?:\*ng[A-Z]\w+|\[\(?[\w.-]+\)?\]|\([\w.]+\))="|(?:^|[\s>])@(?:if|for|switch) \(/;

const PROSE = /\.(?:md|markdown|rst|adoc|ya?ml|[ct]sv|po)$/i;

const PLAIN_TEXT: Place = { kind: 'text', name: 'plain text', escape: String };

export function findPlaces(text: string, keys: readonly Range[], origin: Origin): Place[] {
  const { file } = origin;
  const language = languageOf(file);
  if (language === 'js') return findScriptPlaces(text, keys, file, GUESTS);
  if (!file) return guessPlaces(text, keys);
  const compiled = origin.isCompiled?.() ? placesInCompiled(text, keys, origin) : undefined;
  if (compiled) return compiled;

  if (language === 'json') return findPlacesByTokens(text, keys);
  if (language === 'css' || /\.p(?:ost)?css$/i.test(file))
    return findStylePlaces(text, keys, /\.css$/i.test(file));
  const dialect = DIALECTS.find(([, extension]) => extension.test(file))?.[0];
  if (dialect === 'html' && ANGULAR_SYNTAX.test(text)) return findMarkupPlaces(text, keys, 'angular');
  if (dialect) return findMarkupPlaces(text, keys, dialect);
  if (/\.txt$/i.test(file)) return keys.map(() => PLAIN_TEXT);

  const name = `a ${path.extname(file) || path.basename(file)} file`;
  return PROSE.test(file) ? keys.map(() => plainOnly('text', name)) : placesInUnknown(text, keys, name);
}

function guessPlaces(text: string, keys: readonly Range[]): Place[] {
  if (/^\s*</.test(text))
    return findMarkupPlaces(text, keys, /^\s*<(?:\?xml|svg)/.test(text) ? 'xml' : 'html');
  if (/^\s*\{\s*"/.test(text)) return findPlacesByTokens(text, keys);
  const tree = text.length <= limits.parsedLength && parseAroundKeys(text, keys, 'unnamed.tsx');
  if (tree) return placesInTree(tree, text, keys, GUESTS);
  return placesInUnknown(text, keys, 'text without a file name', 'Pass the name of its file.');
}

/** Undefined if the text is still in the file's language. */
function placesInCompiled(text: string, keys: readonly Range[], { query = '' }: Origin): Place[] | undefined {
  // vue-loader hands on one block of the file.
  const block = /[?&]vue&type=(script|style)\b/.exec(query)?.[1];
  const language = /[&.]lang[=.](\w+)/.exec(query)?.[1];
  if (block === 'script') return findScriptPlaces(text, keys, `block.${language ?? 'js'}`, GUESTS);
  if (/^\s*</.test(text)) return undefined;
  if (!/^(?:export (?:default|function|const)\b|module\.exports\b)/m.test(text)) {
    return block === 'style' ? findStylePlaces(text, keys, (language ?? 'css') === 'css') : undefined;
  }
  // Its strings hold HTML or CSS, or do not: only the loader that made them knows.
  const name = 'the script that another loader made of this file';
  const remedy = "Run string-replace first, with enforce: 'pre'.";
  return findScriptPlaces(text, keys, 'compiled.js', GUESTS).map((place) =>
    place.kind === 'text' ? plainOnly('text', name, remedy) : place,
  );
}

/** Within quotes that open and close near the key on its line, or beside a letter that code seldom has. */
const LOOKS_LIKE_TEXT =
  /(?<=(?:^|[\s=(,:[])(["'])[^"'\r\n]{0,200})[^"'\r\n]{0,200}\1|(?<=[^\0-\x7f])|\w{1,200}[^\0-\x7f]/my;

function placesInUnknown(text: string, keys: readonly Range[], name: string, remedy?: string): Place[] {
  const [inText, inCode] = [plainOnly('text', name, remedy), plainOnly('code', name, remedy)];
  return keys.map(({ start }) => (holdsAt(LOOKS_LIKE_TEXT, text, start) ? inText : inCode));
}
