// Splits markup into its parts. htmlparser2 reads the HTML; what a template language adds is cut out before it gets there.
import { htmlparser2 } from '../../../shared/libraries';
import type { Range } from '../../../shared/text/edits';
import type { Dialect } from './markupPlaces';
import { closingBrace } from './tokens';

export type Attributes = Map<string, string>;

export type Part = Range &
  (
    | { kind: 'text'; isVerbatim: boolean }
    | { kind: 'comment' | 'cdata' }
    | { kind: 'attribute'; name: string; quote: string }
    /** All that an element holds, if that is not markup. */
    | { kind: 'content'; element: string; attributes: Attributes }
  );

/** An expression of Angular, Vue or Svelte, or a tag of another template language. */
export interface Hole extends Range {
  inner: Range;
}

const OPENERS: Record<Dialect, RegExp | undefined> = {
  html: /<%|<\?php|\{[{%]/g,
  template: /<%|<\?(?:php|=)|\{[{%#]/g,
  angular: /\{\{|@(?:if|else if|for|switch|case|defer) *(?=\()|@let /g,
  xml: undefined,
  vue: /\{\{/g,
  svelte: /\{/g,
};

/** By the opener's first two characters. */
const CLOSERS: Record<string, RegExp> = {
  '<%': /%>/g,
  '<?': /\?>/g,
  '{{': /\}\}/g,
  '{%': /%\}/g,
  '{#': /#\}/g,
  '@l': /;(?=[ \t]*(?:[\r\n<@{]|$))/g,
};
const BLOCK_HEAD_END = /(?<=\))\s*\{/g;

/** An element that is read as a whole, up to the end tag that matches it. */
interface Enclosure {
  element: string;
  attributes: Attributes;
  start: number;
  depth: number;
}

export function scanMarkup(text: string, dialect: Dialect): { parts: Part[]; holes: Hole[] } {
  const scanner = new Scanner(text, dialect);
  const tokenizer = new (htmlparser2().Tokenizer)(
    { xmlMode: dialect === 'xml', decodeEntities: false },
    scanner,
  );
  const holes: Hole[] = [];
  const neverClosed = new Set<string>();
  const opener = OPENERS[dialect];
  let fed = 0;

  if (opener) opener.lastIndex = 0;
  for (let match = opener?.exec(text); match; match = opener!.exec(text)) {
    const { 0: open, index: start } = match;
    const kind = open.slice(0, 2);
    if (neverClosed.has(kind)) continue;
    // The tokenizer reports all that it has been given, which tells where the opener stands.
    const isServerTag = open.startsWith('<') || dialect === 'template';
    tokenizer.write(text.slice(fed, isServerTag ? start : start + 1));
    fed = isServerTag ? start : start + 1;
    if (!isServerTag && !scanner.takesExpressionAt(fed)) continue;

    const hole = holeAt(text, start, open, dialect);
    if (!hole) {
      neverClosed.add(kind);
      continue;
    }
    holes.push(hole);
    tokenizer.write('_'.repeat(hole.end - fed));
    fed = opener!.lastIndex = hole.end;
  }
  tokenizer.write(text.slice(fed));
  tokenizer.end();
  return { parts: scanner.parts, holes };
}

function holeAt(text: string, start: number, open: string, dialect: Dialect): Hole | undefined {
  const from = start + open.length;
  if (dialect === 'svelte') return svelteHoleAt(text, start);
  const closer = CLOSERS[open.slice(0, 2)] ?? BLOCK_HEAD_END;
  closer.lastIndex = from;
  const to = closer.exec(text)?.index;
  return to === undefined ? undefined : { start, end: closer.lastIndex, inner: { start: from, end: to } };
}

/** One that does not close takes the rest of the file, so that none of that is mistaken for text. */
function svelteHoleAt(text: string, start: number): Hole {
  // The word of {#if …}, {:else}, {/if} and {@html …} is no JavaScript.
  const from = start + /^\{(?:\s*[#:/@][a-z]+(?: if\b)?)?/.exec(text.slice(start, start + 32))![0].length;
  const to = closingBrace(text, from) ?? text.length;
  return { start, end: Math.min(to + 1, text.length), inner: { start: from, end: to } };
}

/** Hears htmlparser2's tokenizer. */
class Scanner {
  readonly parts: Part[] = [];
  private tag: { element: string; attributes: Attributes } | undefined;
  private attribute = { name: '', start: -1, end: -1 };
  private content: Enclosure | undefined;
  /** The element with `v-pre` or `ngNonBindable`, in which there are no expressions. */
  private verbatim: Enclosure | undefined;
  /** Vue's `<template>` block. */
  private block: Enclosure | undefined;
  private textEnd = -1;

  constructor(
    private readonly text: string,
    private readonly dialect: Dialect,
  ) {}

  /** Whether the brace that ends at the offset opens an expression. */
  takesExpressionAt(offset: number): boolean {
    if (this.content || this.verbatim) return false;
    if (this.textEnd === offset) return true;
    if (this.dialect === 'svelte') return this.tag !== undefined;
    return this.dialect !== 'vue' && this.attribute.end === offset && this.text[offset - 1] === '{';
  }

  ontext(start: number, end: number): void {
    const last = this.parts.at(-1);
    this.textEnd = end;
    if (last?.kind === 'text' && last.end === start) last.end = end;
    else this.add({ kind: 'text', start, end, isVerbatim: this.verbatim !== undefined });
  }

  onopentagname(start: number, end: number): void {
    this.tag = { element: this.nameAt(start, end), attributes: new Map() };
  }

  onattribname(start: number, end: number): void {
    this.attribute = { name: this.text.slice(start, end).toLowerCase(), start: -1, end: -1 };
  }

  onattribdata(start: number, end: number): void {
    if (this.attribute.start === -1) this.attribute.start = start;
    this.attribute.end = end;
  }

  onattribend(): void {
    const { name, start, end } = this.attribute;
    this.tag?.attributes.set(name, this.text.slice(start, end));
    if (start === -1) return;
    const quote = /["']/.exec(this.text[start - 1]!)?.[0] ?? '';
    const isVerbatim = this.verbatim !== undefined || isVerbatimTag(this.tag?.attributes);
    this.add({ kind: 'attribute', name: isVerbatim ? '' : name, quote, start, end });
  }

  onopentagend(end: number): void {
    const { element, attributes } = this.tag!;
    this.tag = undefined;
    for (const open of [this.content, this.verbatim, this.block]) if (open?.element === element) open.depth++;
    if (this.content) return;

    const enclosure = { element, attributes, start: end + 1, depth: 1 };
    const isBlock = this.dialect === 'vue' && !this.block;
    if (isBlock && element === 'template' && (attributes.get('lang') ?? 'html') === 'html')
      this.block = enclosure;
    else if (isBlock || /^(?:script|style|xmp)$/.test(element)) this.content = enclosure;
    else if (isVerbatimTag(attributes) && !VOID_ELEMENT.test(element)) this.verbatim ??= enclosure;
  }

  onselfclosingtag(): void {
    this.tag = undefined;
  }

  onclosetag(start: number, end: number): void {
    const element = this.nameAt(start, end);
    const closes = (open?: Enclosure): boolean => open?.element === element && --open.depth === 0;
    if (closes(this.content)) this.endContent(start - 2);
    if (closes(this.verbatim)) this.verbatim = undefined;
    if (closes(this.block)) this.block = undefined;
  }

  oncomment(start: number, end: number, closerLength: number): void {
    this.add({ kind: 'comment', start, end: end - closerLength });
  }

  oncdata(start: number, end: number, closerLength: number): void {
    this.add({ kind: this.dialect === 'xml' ? 'cdata' : 'comment', start, end: end - closerLength });
  }

  onend(): void {
    if (this.content) this.endContent(this.text.length);
  }

  onattribentity(): void {}
  ondeclaration(): void {}
  onprocessinginstruction(): void {}
  ontextentity(): void {}

  private add(part: Part): void {
    if (!this.content) this.parts.push(part);
  }

  private endContent(end: number): void {
    const { element, attributes, start } = this.content!;
    this.content = undefined;
    this.add({ kind: 'content', element, attributes, start, end });
  }

  /** `<Style>` is a component where there are components. */
  private nameAt(start: number, end: number): string {
    const name = this.text.slice(start, end);
    return ['xml', 'vue', 'svelte'].includes(this.dialect) ? name : name.toLowerCase();
  }
}

const VOID_ELEMENT = /^(?:area|base|br|col|embed|hr|img|input|link|meta|source|track|wbr)$/;

const isVerbatimTag = (attributes?: Attributes): boolean =>
  ['v-pre', 'ngnonbindable'].some((name) => attributes?.has(name));
