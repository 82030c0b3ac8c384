import type { Comment } from './comments';

export const KINDS = [
  'if',
  'ifdef',
  'ifndef',
  'elif',
  'else',
  'endif',
  'error',
  'warning',
  'remove',
  'endremove',
] as const;

/** `line` is from the `lines` option, `start` and `end` from `blocks`. `unknown` may be a typo. */
export type DirectiveKind = (typeof KINDS)[number] | 'line' | 'start' | 'end' | 'unknown';

export interface Directive {
  kind: DirectiveKind;
  /** As messages name it: `#if`, or a marker's text. */
  name: string;
  offset: number;
  comment: Comment;
  /** The rest of the comment. */
  argument: string;
  argumentOffset: number;
}

export const opensConditional = (kind: string): boolean =>
  kind === 'if' || kind === 'ifdef' || kind === 'ifndef';

export const hasCondition = (kind: string): boolean => kind === 'elif' || opensConditional(kind);

/** False for what is a plain comment on its own, and counts only inside a block. */
export const isStructural = ({ kind }: Pick<Directive, 'kind'>): boolean =>
  kind !== 'unknown' && kind !== 'error' && kind !== 'warning';
