import type { Expression } from 'acorn';
import { escapeRegExp } from '../../shared/text/escape';
import { invalidOptions } from '../../shared/options/validateOptions';
import type { IfdefOptions, MarkerPair } from './schema';
import type { OlderSettings } from './upgradeOptions';

export interface Settings extends OlderSettings {
  variables: Record<string, unknown>;
  onUndefined: 'error' | 'warn' | 'ignore';
  /** Comment openers; all count when undefined. */
  comments?: Set<string>;
  blocks: MarkerPair[];
  /** By lower-case name. */
  lines: Map<string, boolean>;
  uncomment?: RegExp;
  /** Finds where a directive or a marker may start. */
  candidates: RegExp;
  /** Parsed conditions, by their text. */
  conditions: Map<string, Expression>;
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
  const markers = blocks.flatMap(({ start, end }) => [start, end]).sort((a, b) => b.length - a.length);
  return {
    ...options,
    onUndefined,
    comments: comments && new Set(comments.flatMap(openersOf)),
    blocks,
    conditions: new Map(),
    lines: new Map(Object.entries(lines).map(([name, isKept]) => [name.toLowerCase(), isKept])),
    uncomment: uncomment
      ? new RegExp(`^[^\\S\\r\\n]*${escapeRegExp(uncomment.trimStart())}`, 'gm')
      : undefined,
    candidates: new RegExp([...markers.map(escapeRegExp), DIRECTIVE_WORD.source].join('|'), 'g'),
  };
}

function openersOf(style: string): string[] {
  const opener = style.split(' ')[0]!;
  return opener === '/*' ? ['/*', '/**', '/*!', '{/*'] : [opener];
}
