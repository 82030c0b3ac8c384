// Reads code token by token: JSON, a template's own syntax, and a script that is too large to parse or does not.
import type { Token, TokenType } from 'acorn';
import { acorn } from '../../../shared/libraries';
import type { Range } from '../../../shared/text/edits';
import { always, each, masked, placesInRegions, plainOnly, type Place, type Region } from './place';
import { EXPRESSION, inComment, inRegExp, inString } from './scriptPlaces';

/** Keys such as `%VERSION%` and `{{NAME}}` are no code until they are replaced. */
export const withKeysAsNames = (text: string, keys: readonly Range[]): string =>
  masked(
    text,
    keys.filter(({ start, end }) => /[^\w$. ]/.test(text.slice(start, end))),
  );

export const TAGGED_TEMPLATE = plainOnly(
  'text',
  'a tagged template',
  'Write the key as an expression, between ${ and }.',
);

const CODE: Place = { ...EXPRESSION, kind: 'code' };

/** `problem` says why a part that cannot be split into tokens was not parsed. */
export function findPlacesByTokens(
  text: string,
  keys: readonly Range[],
  problem = 'does not parse',
): Place[] {
  const unknown: Place = {
    kind: 'code',
    name: `code that ${problem}`,
    remedy: 'Correct the code, or move the key to a file of its own.',
    escape: () => undefined,
  };
  // acorn knows no decorators.
  const readable = withKeysAsNames(text, keys).replaceAll('@', '_');
  return placesInRegions(text, keys, regionsOf(readable, unknown), CODE);
}

function* regionsOf(text: string, unknown: Place): Generator<Region> {
  const { tokenizer, tokTypes } = acorn();
  const comments: Region[] = [];
  const tokens = tokenizer(text, {
    ecmaVersion: 'latest',
    onComment: (isBlock, _, start, end) =>
      comments.push({ start, end, findPlaces: always(inComment(isBlock)) }),
  });
  const tagged: boolean[] = [];
  let previous: Token | undefined;
  const startsExpression = (): boolean =>
    !previous || (previous.type as TokenType & { beforeExpr: boolean }).beforeExpr;

  try {
    for (const token of tokens) {
      const { type, start, end } = token;
      yield* comments.splice(0);
      // JSX, whose text only a parser can tell from code.
      if (text[start] === '<' && type === tokTypes.relational && startsExpression()) throw new SyntaxError();
      const isTemplateText = (of?: TokenType): boolean =>
        of === tokTypes.template || of === tokTypes.invalidTemplate;
      if (type === tokTypes.backQuote) {
        if (isTemplateText(previous?.type)) tagged.pop();
        else tagged.push(!startsExpression());
      } else if (isTemplateText(type)) {
        const findPlaces = tagged.at(-1)
          ? always(TAGGED_TEMPLATE)
          : each((raw, key) => inString(raw, key, '`'));
        yield { start, end, findPlaces };
      } else if (type === tokTypes.string) {
        yield {
          start: start + 1,
          end: end - 1,
          findPlaces: each((raw, key) => inString(raw, key, text[start]!)),
        };
      } else if (type === tokTypes.regexp) {
        yield { start: start + 1, end, findPlaces: each(inRegExp) };
      }
      previous = token;
    }
    yield* comments;
  } catch {
    yield* comments;
    const start = comments.at(-1)?.end ?? previous?.end ?? 0;
    yield { start, end: text.length, findPlaces: always(unknown) };
  }
}

/** Where the braces that are open at `start` close, if they do. */
export function closingBrace(text: string, start: number): number | undefined {
  const { tokenizer, tokTypes } = acorn();
  let depth = 1;
  try {
    for (const token of tokenizer(text.slice(start), { ecmaVersion: 'latest' })) {
      if (token.type === tokTypes.braceL || token.type === tokTypes.dollarBraceL) depth++;
      else if (token.type === tokTypes.braceR && --depth === 0) return start + token.start;
    }
  } catch {
    // As if they never closed.
  }
  return undefined;
}
