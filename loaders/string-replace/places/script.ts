// Finds places in a script by its syntax tree.
import type { Node, TemplateLiteral } from '@babel/types';
import { limits } from '../../../shared/limits';
import type { Range } from '../../../shared/text/edits';
import { parseScript, walkScript, type ScriptTree } from '../../../shared/text/parseScript';
import { lastIndexAtOrBefore } from '../../../shared/text/position';
import { isRead } from './isRead';
import { inJsxAttribute, inJsxText } from './markupPlaces';
import { always, each, embedded, masked, plainOnly, UNREAD, type FindPlaces, type Place } from './place';
import { EXPRESSION, inComment, inRegExp, inString, SCRIPT_CODE } from './scriptPlaces';
import { findPlacesByTokens, TAGGED_TEMPLATE, withKeysAsNames } from './tokens';

/** The languages that scripts hold in their strings. */
export interface Guests {
  markup: FindPlaces;
  component: FindPlaces;
  style: FindPlaces;
}

/** `file` tells the syntax. */
export function findScriptPlaces(
  text: string,
  keys: readonly Range[],
  file: string,
  guests: Guests,
): Place[] {
  if (text.length > limits.parsedLength) {
    return findPlacesByTokens(text, keys, `is over the parsing limit of ${limits.parsedLength} characters`);
  }
  const tree = parseAroundKeys(text, keys, file);
  return tree ? placesInTree(tree, text, keys, guests) : findPlacesByTokens(text, keys);
}

export function parseAroundKeys(text: string, keys: readonly Range[], file: string): ScriptTree | undefined {
  for (const attempt of new Set([text, withKeysAsNames(text, keys)])) {
    try {
      return parseScript(attempt, file);
    } catch {
      // The script's own compiler reports its mistakes.
    }
  }
  return undefined;
}

export function placesInTree(
  tree: ScriptTree,
  text: string,
  keys: readonly Range[],
  guests: Guests,
): Place[] {
  const places = keys.map(() => SCRIPT_CODE);
  const starts = keys.map(({ start }) => start);
  const firstFrom = (offset: number): number => lastIndexAtOrBefore(starts, offset - 1) + 1;
  const assign = (start: number, end: number, findPlaces: FindPlaces): void => {
    const first = firstFrom(start);
    const inside = keys.slice(first, firstFrom(end)).filter((key) => key.end <= end);
    if (inside.length === 0) return;
    const shifted = inside.map((key) => ({ start: key.start - start, end: key.end - start }));
    findPlaces(text.slice(start, end), shifted).forEach((place, index) => (places[first + index] = place));
  };

  const parents = new Map<Node, Node>();
  // A decorator may lie outside the range of what it decorates.
  const mayHaveDecorators = text.includes('@');
  // Inner nodes come later, and have the last word.
  walkScript<Node>(tree.program, (node, parent, field) => {
    const [start, end] = [node.start!, node.end!];
    const first = firstFrom(start);
    const key = keys[first];
    parents.set(node, parent);
    if (!key || key.end > end) return mayHaveDecorators;

    // A name's range takes in its type.
    const ownEnd = node.type === 'Identifier' ? start + node.name.length : end;
    if (key.start === start && key.end === ownEnd && !/^(?:JSXText|TemplateElement)$/.test(node.type)) {
      places[first] = placeOfNode(node, field, parent, parents.get(parent), text);
    } else if (node.type === 'StringLiteral' && parent.type === 'JSXAttribute') {
      assign(start, end, inJsxAttribute);
    } else if (node.type === 'StringLiteral' || node.type === 'DirectiveLiteral') {
      assign(start + 1, end - 1, placesInLiteral(text[start]!, guestOf(node, parents, guests)));
    } else if (node.type === 'TemplateLiteral') {
      assign(start + 1, end - 1, placesInTemplate(node, guestOf(node, parents, guests)));
    } else if (node.type === 'RegExpLiteral') {
      assign(start + 1, end, each(inRegExp));
    } else if (node.type === 'JSXText') {
      assign(start, end, each(inJsxText));
    } else if (/^(?:StringLiteralTypeAnnotation|TSTemplateLiteralType)$/.test(node.type)) {
      assign(start + 1, end - 1, placesInLiteral(text[start]!));
    }
    return true;
  });
  for (const { type, start, end } of tree.comments ?? []) {
    assign(start!, end!, always(inComment(type === 'CommentBlock')));
  }
  return places;
}

/** The key is the whole of `node`. */
function placeOfNode(
  node: Node,
  field: string,
  parent: Node,
  grandparent: Node | undefined,
  text: string,
): Place {
  if (/^JSX(?!Element|Fragment)|Statement$|Declaration$/.test(node.type)) return SCRIPT_CODE;
  // A key that brings its own quotes.
  if (node.type === 'StringLiteral') return parent.type === 'JSXAttribute' ? SCRIPT_CODE : EXPRESSION;
  if (node.type === 'TSTypeParameter') return UNREAD;
  const isTypeArgument = parent.type.endsWith('TypeParameterInstantiation');
  if (!isTypeArgument && !isRead(field, parent, grandparent)) return UNREAD;
  if (needsTypeName(parent)) return SCRIPT_CODE;
  const isShorthand = parent.type === 'ObjectProperty' && parent.shorthand;
  return isShorthand ? { ...EXPRESSION, prefix: `${text.slice(node.start!, node.end!)}: ` } : EXPRESSION;
}

/** A string is a type too, but has no members or arguments, and nothing extends it. */
const needsTypeName = (parent: Node): boolean =>
  /^TS(?:QualifiedName|ExpressionWithTypeArguments|ImportType|ImportEqualsDeclaration)$/.test(parent.type) ||
  (parent.type === 'TSTypeReference' && Boolean(parent.typeParameters));

const EVALUATED = always(plainOnly('code', 'the code of an eval'));

/** How to read the content of a string or template, if it is known to be more than text. */
function guestOf(node: Node, parents: Map<Node, Node>, guests: Guests): FindPlaces | undefined {
  const parent = parents.get(node)!;
  if (parent.type === 'TaggedTemplateExpression') {
    const tag = parent.tag.type === 'Identifier' ? parent.tag.name : '';
    if (tag === 'html' || tag === 'svg') return guests.markup;
    return tag === 'css' ? guests.style : always(TAGGED_TEMPLATE);
  }
  if (calleeOf(parent) === 'eval') return EVALUATED;
  const isTemplateOption = parent.type === 'ObjectProperty' && isNamed(parent.key, 'template');
  const call = isTemplateOption ? parents.get(parents.get(parent)!) : undefined;
  return call && /^(?:Component|defineComponent|createApp)$/.test(calleeOf(call))
    ? guests.component
    : undefined;
}

const isNamed = (node: Node, name: string): boolean => node.type === 'Identifier' && node.name === name;

const calleeOf = (node: Node): string =>
  node.type === 'CallExpression' && node.callee.type === 'Identifier' ? node.callee.name : '';

const placesInLiteral =
  (quote: string, guest?: FindPlaces): FindPlaces =>
  (raw, keys) => {
    const own = keys.map((key) => inString(raw, key, quote));
    // Escaped quotes are quotes to the guest, and a line break ends a word.
    const cooked = guest && raw.replace(/\\[^]/g, (escape) => (/['"]/.test(escape) ? ` ${escape[1]}` : '  '));
    const inner = cooked === undefined ? [] : guest!(cooked, keys);
    return own.map((host, index) => (inner[index] && host !== UNREAD ? embedded(inner[index], host) : host));
  };

/** The keys in the template's expressions get their places later, from those nodes. */
const placesInTemplate =
  ({ start, quasis }: TemplateLiteral, guest?: FindPlaces): FindPlaces =>
  (raw, keys) => {
    const offset = start! + 1;
    const holes = quasis
      .slice(1)
      .map((quasi, index) => ({ start: quasis[index]!.end! - offset, end: quasi.start! - offset }));
    const holeStarts = holes.map((hole) => hole.start);
    const isInHole = (key: Range): boolean =>
      (holes[lastIndexAtOrBefore(holeStarts, key.end - 1)]?.end ?? 0) > key.start;
    const places = placesInLiteral('`', guest)(guest ? masked(raw, holes) : raw, keys);
    return keys.map((key, index) => (isInHole(key) ? SCRIPT_CODE : places[index]!));
  };
