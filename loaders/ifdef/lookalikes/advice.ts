// What to tell the author of something that only looks like a directive.
import { languageOf } from '../../../shared/text/languageOf';
import { inComment } from '../commentStyles';
import { hasCondition } from '../directive';
import type { Settings } from '../settings';
import type { Form, Mention } from './mentions';

export interface Lookalike {
  offset: number;
  reason: string;
}

const CAUSES: Record<Form, string> = {
  bare: 'a directive stands in a comment',
  misspelt: 'a directive is a # and its word, directly after the start of a comment',
  trailing: 'its comment must stand alone on its line',
  style: 'the options leave this style of comment out',
  late: 'a directive is the first thing in its comment',
  faint: 'a directive is a # and its word, and the first thing in its comment',
};

const STYLE_BY_TEXT: [RegExp, string][] = [
  [/\/\/ ?\//, '///'],
  [/\{\{~?!/, '{{!--'],
  [/<%/, '<%#'],
  [/\{[#%]/, '{#'],
  [/\/\/-/, '//-'],
  [/\/\//, '//'],
  [/\{\/\*/, '{/*'],
  [/\/\*|^\s*\*/, '/*'],
  [/<!--/, '<!--'],
  [/^\s*--/, '--'],
  [/^\s*#/, '#'],
];

const STYLE_BY_FILE: [RegExp, string][] = [
  [/\.(?:ya?ml|toml|sh|py|rb|coffee|gql|graphql|env|properties|ini|conf|txt)$/i, '#'],
  [/\.(?:sql|lua|elm)$/i, '--'],
  [/\.(?:pug|jade)$/i, '//-'],
  [/\.mdx?$/i, '<!--'],
];

/** The author's own style where it shows and counts, else one that suits the file. */
function styleFor({ before }: Mention, file: string, { comments }: Settings): string {
  const own =
    STYLE_BY_TEXT.find(([pattern]) => pattern.test(before)) ??
    STYLE_BY_FILE.find(([pattern]) => pattern.test(file));
  const language = languageOf(file);
  const style = own?.[1] ?? (language === 'css' ? '/*' : language === 'html' ? '<!--' : '//');
  return !comments || comments.has(style) ? style : [...comments][0]!;
}

function spell(mention: Mention, file: string, settings: Settings): string {
  const { word, isMarker, argument } = mention;
  const body = isMarker ? word : hasCondition(word) ? `#${word} ${argument.trim()}` : `#${word}`;
  return `"${inComment(styleFor(mention, file, settings), body)}"`;
}

/** One warning at `shown` for all the `parts` of a block. `other` names the place of its other end. */
export function advise(
  shown: Mention,
  parts: Mention[],
  other: string | undefined,
  file: string,
  settings: Settings,
): Lookalike {
  const { form, offset, before } = shown;
  const spellings = parts.map((part) => spell(part, file, settings)).join(' and ');
  const place =
    form === 'trailing' || form === 'late'
      ? ` on ${parts.length > 1 ? 'lines of their' : 'a line of its'} own`
      : '';
  return {
    offset: form === 'misspelt' && !/\w/.test(before) ? offset - before.trimStart().length : offset,
    reason: `This is not a directive${other ? `, nor is ${other}` : ''}: ${CAUSES[form]}. Write ${spellings}${place}.`,
  };
}
