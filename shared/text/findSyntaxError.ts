import { messageOf } from '../errors';
import { SCRIPT_EXTENSION } from './languageOf';
import { parseWithinLimits, PastLimit, withinStack } from './parseWithinLimits';

type ParserError = Error & { pos?: number };

/** JSON by name only: their readers take comments and trailing commas. */
const LENIENT_JSON = /[\\/](?:[jt]sconfig[^\\/]*|\.vscode[\\/][^\\/]+|\.eslintrc|\.?devcontainer)\.json$/;
// A string or a comment matches even if it is never closed, so that no text is searched twice.
const JSON_TOKEN = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"?|(,)(?=\s*[\]}])/g;
export const STRING_OR_COMMENT = /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"?|\/\/.*|\/\*[^]*?(?:\*\/|$)/g;
const STYLE_TOKEN =
  /\/\*[^]*?(?:\*\/|$)|url\([^'"()]*\)|"[^"\\\r\n]*(?:\\[^][^"\\\r\n]*)*"?|'[^'\\\r\n]*(?:\\[^][^'\\\r\n]*)*'?|\\[^]|[{}]/;

const errorAt = (message: string, pos: number): ParserError => Object.assign(new Error(message), { pos });

export function judgeSyntax(text: string, file: string): { error?: ParserError; pastLimit?: PastLimit } {
  try {
    return { error: withinStack(() => firstError(text, file)) };
  } catch (error) {
    return error instanceof PastLimit ? { pastLimit: error } : { error: error as ParserError };
  }
}

export const findSyntaxError = (text: string, file: string): ParserError | undefined =>
  judgeSyntax(text, file).error;

function firstError(text: string, file: string): ParserError | undefined {
  if (/\.(?:json|webmanifest)$/i.test(file)) return LENIENT_JSON.test(file) ? undefined : inJson(text);
  if (/\.(?:css|scss|less)$/i.test(file)) return findUnmatchedBrace(text, !/\.css$/i.test(file));
  return SCRIPT_EXTENSION.test(file) ? parseWithinLimits(text, file).errors?.[0] : undefined;
}

/** Everything else stays in its place. */
export const withoutJsonComments = (text: string): string =>
  text.replace(STRING_OR_COMMENT, (found) =>
    found.startsWith('"') ? found : found.replace(/[^\r\n]/g, ' '),
  );

/** A file that has comments of its own is meant for a reader that takes them. */
function inJson(withComments: string): ParserError | undefined {
  const text = withoutJsonComments(withComments);
  try {
    JSON.parse(text);
    return undefined;
  } catch (error) {
    for (const { 1: comma, index } of text.matchAll(JSON_TOKEN)) {
      if (comma)
        return errorAt('JSON allows no comma after the last member. Move it into the block below', index);
    }
    // Node gives either a position, or a piece of the text.
    const [, reason, position = 0] = /^([^]*?)(?: at position (\d+)[^]*|, (?:\.\.\.)?"[^]*)?$/.exec(
      messageOf(error),
    )!;
    return errorAt(reason!, Number(position));
  }
}

/** The way in which a dropped block breaks a stylesheet. */
function findUnmatchedBrace(text: string, hasLineComments: boolean): ParserError | undefined {
  const open: number[] = [];
  const tokens = new RegExp(STYLE_TOKEN.source + (hasLineComments ? '|//.*' : ''), 'gi');
  for (const { 0: token, index } of text.matchAll(tokens)) {
    if (token === '{') open.push(index);
    else if (token === '}' && open.pop() === undefined) return errorAt('This } closes nothing', index);
  }
  return open.length > 0 ? errorAt('This { is never closed', open.at(-1)!) : undefined;
}
