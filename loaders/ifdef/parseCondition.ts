import type { Expression } from 'acorn';
import { acorn } from '../../shared/libraries';
import { limits } from '../../shared/limits';

/** A mistake at an offset within a condition. */
export class ConditionError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** What may follow a directive: a `;`, a comment, or the extra star of a JSDoc comment's end. */
export const isTrailer = (text: string): boolean => {
  if (text === '') return true;
  const rest = text.trimStart().replace(/^;/, '').trimStart();
  return /^(?:\/\/|\/\*|#|<!--)/.test(rest) || /^[\s*]*$/.test(rest);
};

export function parseCondition(text: string): Expression {
  if (text.length > limits.conditionLength) {
    throw new ConditionError(
      `The condition is over the condition length limit of ${limits.conditionLength} characters.`,
      0,
    );
  }
  return parseExpression(text.replace(/(?<![\s*])[\s*]+$/, ''));
}

function parseExpression(text: string): Expression {
  let expression: Expression;
  try {
    expression = acorn().parseExpressionAt(text, 0, { ecmaVersion: 'latest', preserveParens: true });
  } catch (error) {
    const { message, pos = 0 } = error as SyntaxError & { pos?: number };
    // The parser looks one token ahead, and may stumble over a YAML comment there.
    const comment = text.lastIndexOf('#', pos);
    if (comment > 0 && pos - comment <= 1) return parseExpression(text.slice(0, comment));
    const reason = /stack/i.test(message)
      ? 'it is past the nesting limit'
      : message.replace(/ \(\d+:\d+\)$/, '');
    throw new ConditionError(`The condition is not a JavaScript expression: ${reason}.`, pos);
  }
  const rest = text.slice(expression.end);
  if (isTrailer(rest)) return expression;
  throw new ConditionError(
    'Only a ; or a comment may follow the condition. Join conditions with && or ||.',
    text.length - rest.trimStart().length,
  );
}

export function isCondition(text: string): boolean {
  try {
    parseCondition(text);
    return true;
  } catch (error) {
    if (error instanceof ConditionError) return false;
    throw error;
  }
}
