import type { Expression } from 'acorn';
import { escapeRegExp } from '../../shared/text/escape';
import { invalidOptions } from '../../shared/options/validateOptions';
import { stylesOf, withAnySpacing } from './commentStyles';
import type { IfdefOptions, MarkerPair } from './schema';
import type { OlderSettings } from './upgradeOptions';

/** Something in a condition that no variant has. */
export interface Oddity {
  reason: string;
  /** Within the condition. Without one, it is about the directive as a whole. */
  offset?: number;
}

export interface Settings extends OlderSettings {
  variables: Record<string, unknown>;
  knownValues?: Record<string, unknown[]>;
  onUndefined: 'error' | 'warn' | 'ignore';
  /** Comment openers; all count when undefined. */
  comments?: Set<string>;
  blocks: MarkerPair[];
  /** The markers of `blocks`, by each way to write them. */
  markers: Map<string, string>;
  /** By lower-case name. */
  lines: Map<string, boolean>;
  uncomment?: RegExp;
  /** Finds where a directive or a marker may start. */
  candidates: RegExp;
  /** Parsed conditions, by their text. */
  conditions: Map<string, Expression>;
  /** What `knownValues` says of each condition. */
  oddities: Map<string, Oddity[]>;
}

// A hyphen belongs to the word only before a letter: `<!--#endif-->` ends at the f.
const DIRECTIVE_WORD = /#!?([A-Za-z_](?:[\w$]|-(?=\w)){0,99})/;
const BUILT_IN = /^(?:if|ifn?def|elif|else|elseif|endif|error|warning|remove|endremove)$/i;

export function createSettings(options: IfdefOptions & OlderSettings): Settings {
  const { onUndefined = 'error', comments, blocks = [], lines = {}, uncomment } = options;
  const badName = Object.keys(lines).find((name) => BUILT_IN.test(name) || !/^[a-z_][\w-]*$/i.test(name));
  if (badName !== undefined) {
    throw invalidOptions(
      'ifdef',
      `lines cannot have the key "${badName}". Use a word that is not a directive yet.`,
    );
  }
  if (blocks.some(({ start, end }) => start === end)) {
    throw invalidOptions('ifdef', 'blocks needs a start and an end that differ.');
  }
  const written = blocks.flatMap(({ start, end }) => [start, end]);
  // ESLint's `capitalized-comments` gives a marker a capital.
  const markers = new Map([
    ...written.map((marker) => [marker[0]!.toUpperCase() + marker.slice(1), marker] as const),
    ...written.map((marker) => [marker, marker] as const),
  ]);
  const longestFirst = [...markers.keys()].sort((a, b) => b.length - a.length);
  return {
    ...options,
    onUndefined,
    comments: comments && new Set(comments.flatMap(stylesOf)),
    blocks,
    markers,
    conditions: new Map(),
    oddities: new Map(),
    lines: new Map(Object.entries(lines).map(([name, isKept]) => [name.toLowerCase(), isKept])),
    uncomment: uncomment
      ? new RegExp(`^[^\\S\\r\\n]*${withAnySpacing(escapeRegExp(uncomment.trimStart()))}`, 'gm')
      : undefined,
    candidates: new RegExp([...longestFirst.map(escapeRegExp), DIRECTIVE_WORD.source].join('|'), 'g'),
  };
}
