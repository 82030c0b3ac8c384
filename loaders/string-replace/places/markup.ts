// Finds places in HTML, XML, Vue and Svelte, and hands their scripts and styles on.
import type { Range } from '../../../shared/text/edits';
import { inAttribute, inCdata, inElement, MARKUP_COMMENT, type Dialect } from './markupPlaces';
import {
  always,
  each,
  embedded,
  masked,
  placesInRegions,
  plainOnly,
  type FindPlaces,
  type Host,
  type Place,
} from './place';
import { scanMarkup, type Attributes, type Part } from './scanMarkup';
import { findScriptPlaces, type Guests } from './script';
import { escapeScriptText } from './scriptPlaces';
import { findStylePlaces } from './style';
import { findPlacesByTokens } from './tokens';

const TAG = plainOnly('code', 'a tag, outside any attribute value');
const TEMPLATE_TAG = plainOnly('code', "a template language's tag", 'Move the key out of the tag.');
const BETWEEN_PARTS = plainOnly('code', 'markup');

const BINDING = /^(?:[:@[(*]|v-(?!slot)|x-(?:bind|data|effect|for|html|if|init|model|on|show|text)\b)/;
const EVENT_HANDLER = /^on(?!line|boarding)[a-z]{3,}$/;

export const GUESTS: Guests = {
  markup: (text, keys) => findMarkupPlaces(text, keys, 'html'),
  // Vue reads what is written for Angular alike.
  component: (text, keys) => findMarkupPlaces(text, keys, 'angular'),
  style: (text, keys) => findStylePlaces(text, keys, true),
};

export function findMarkupPlaces(source: string, keys: readonly Range[], dialect: Dialect): Place[] {
  // Keys such as {{NAME}} and <!-- name --> stand for text.
  const text = masked(
    source,
    keys.filter(({ start, end }) => /[<{]/.test(source.slice(start, end))),
  );
  const { parts, holes } = scanMarkup(text, dialect);
  const regions = parts.map((part) => ({ ...part, findPlaces: placesInPart(part, dialect) }));
  const outside = placesInRegions(masked(text, holes), keys, regions, TAG);

  const hasExpressions = ['angular', 'vue', 'svelte'].includes(dialect);
  const findPlaces = hasExpressions ? inHost(placesInExpression, BRACES) : always(TEMPLATE_TAG);
  const expressions = holes.map(({ inner }) => ({ ...inner, findPlaces }));
  return placesInRegions(text, keys, expressions, BETWEEN_PARTS).map((place, index) =>
    place === BETWEEN_PARTS ? outside[index]! : place,
  );
}

function placesInPart(part: Part, dialect: Dialect): FindPlaces {
  switch (part.kind) {
    case 'text':
      return each((text, key) => inElement(text, key, part.isVerbatim ? 'html' : dialect));
    case 'comment':
      return always(MARKUP_COMMENT);
    case 'cdata':
      return each(inCdata);
    case 'attribute':
      return placesInAttribute(part.name, part.quote, dialect);
    case 'content':
      return (text, keys) => {
        const findPlaces = placesInContent(part.element, part.attributes);
        const host = { escape: String, isDisturbedBy: endsElement(part.element, dialect) };
        const content = dialect === 'xml' ? decoded(text.replace(/<!\[CDATA\[|\]\]>/g, spaces)) : text;
        return inHost(findPlaces, host)(content, keys);
      };
  }
}

const endsElement =
  (element: string, dialect: Dialect) =>
  (value: string): boolean =>
    value.toLowerCase().includes(`</${element}`) || (dialect === 'xml' && value.includes(']]>'));

const BRACES: Host = { escape: String };

/** The escapes of strings leave nothing that markup would read. Those of comments do. */
const inHost =
  (findPlaces: FindPlaces, host: Host): FindPlaces =>
  (text, keys) =>
    findPlaces(text, keys).map((place) =>
      embedded(place.kind === 'comment' ? embedded(place, { escape: escapeScriptText }) : place, host),
    );

function placesInContent(element: string, attributes: Attributes): FindPlaces {
  const language = (attributes.get('lang') ?? attributes.get('type') ?? '').toLowerCase();
  if (element === 'style')
    return (text, keys) => findStylePlaces(text, keys, /^(?:text\/css|css|)$/.test(language));
  if (/json|importmap|speculationrules/.test(language) || (element === 'i18n' && !language)) {
    return findPlacesByTokens;
  }
  if (
    element === 'script' &&
    /^(?:|module|[jt]sx?|.*(?:(?:java|ecma|type)script|babel|jsx|partytown))$/.test(language)
  ) {
    const extension = language === 'tsx' ? 'tsx' : /^ts$|typescript/.test(language) ? 'ts' : 'js';
    return (text, keys) => findScriptPlaces(text, keys, `inline.${extension}`, GUESTS);
  }
  const name = `<${element}>${language && ` in the language ${language}`}`;
  return always(plainOnly(/pug|coffee/.test(language) ? 'code' : 'text', name));
}

function placesInAttribute(name: string, quote: string, dialect: Dialect): FindPlaces {
  return (text, keys) => {
    const own = keys.map((key) => inAttribute(text, key, dialect, quote));
    const inner = languageOfAttribute(name, text, dialect)?.(decoded(text), keys);
    return inner ? inner.map((place, index) => embedded(place, own[index]!)) : own;
  };
}

function languageOfAttribute(name: string, value: string, dialect: Dialect): FindPlaces | undefined {
  if (name === 'style') return GUESTS.style;
  if (name === 'srcdoc') return always(plainOnly('text', 'the document of a srcdoc attribute'));
  if (/^\s*javascript:/i.test(value)) return always(plainOnly('code', 'a javascript: URL'));
  if (/^(?:#|v-slot)/.test(name)) return always(TAG);
  if (EVENT_HANDLER.test(name)) return (text, keys) => findScriptPlaces(text, keys, 'handler.js', GUESTS);
  return dialect !== 'xml' && BINDING.test(name) ? placesInExpression : undefined;
}

/** In brackets, `{ a: KEY }` is an object, and `...KEY` parses. */
const placesInExpression: FindPlaces = (text, keys) =>
  findScriptPlaces(
    `[${text}\n]`,
    keys.map(({ start, end }) => ({ start: start + 1, end: end + 1 })),
    'expression.ts',
    GUESTS,
  );

const spaces = (text: string): string => ' '.repeat(text.length);

const CHARACTERS: Record<string, string> = {
  quot: '"',
  34: '"',
  x22: '"',
  apos: "'",
  39: "'",
  x27: "'",
  amp: '&',
  lt: '<',
  gt: '>',
};

/** With the references that matter to code decoded, and every offset as it was. */
const decoded = (text: string): string =>
  text.replace(/&(?:#0*)?(quot|34|x22|apos|39|x27|amp|lt|gt);/g, (reference, name: string) =>
    CHARACTERS[name]!.padEnd(reference.length),
  );
