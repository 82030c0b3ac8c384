import type { BinaryOperator, Expression, Identifier, Literal } from 'acorn';

// A name has a capital letter, which no keyword has.
const TERM =
  / *(!?)((?=[\w$]*[A-Z])[A-Za-z_$][\w$]*)(?:( *)([=!]==?|[<>]=?)( *)('[\w .-]*'|"[\w .-]*"|0|[1-9]\d*))? *(&&|\|\||$)/y;

/**
 * Most conditions are like `!A && B === 'x' || C > 1`, and loading the parser takes longer than a build's other work on
 * directives. Gives the tree that the parser would, or undefined for any other form.
 */
export function readPlainCondition(text: string): Expression | undefined {
  let either: Expression | undefined;
  let both: Expression | undefined;
  TERM.lastIndex = 0;
  for (let match = TERM.exec(text); match; match = TERM.exec(text)) {
    const [found, not, name = '', gap = '', operator, secondGap = '', raw, joiner] = match;
    if (not && operator) return undefined;
    const start = match.index + found.indexOf(name);
    const identifier: Identifier = { type: 'Identifier', start, end: start + name.length, name };
    let term: Expression = identifier;
    if (not)
      term = {
        type: 'UnaryExpression',
        start: start - 1,
        end: term.end,
        operator: '!',
        prefix: true,
        argument: term,
      };
    else if (operator && raw) {
      const right = literal(raw, identifier.end + gap.length + operator.length + secondGap.length);
      term = {
        type: 'BinaryExpression',
        start,
        end: right.end,
        left: identifier,
        operator: operator as BinaryOperator,
        right,
      };
    }

    both = join(both, '&&', term);
    if (joiner === '&&') continue;
    either = join(either, '||', both);
    both = undefined;
    if (joiner === '') return either;
  }
  return undefined;
}

function literal(raw: string, start: number): Literal {
  const value = /^\d/.test(raw) ? Number(raw) : raw.slice(1, -1);
  return { type: 'Literal', start, end: start + raw.length, value, raw };
}

const join = (left: Expression | undefined, operator: '&&' | '||', right: Expression): Expression =>
  left ? { type: 'LogicalExpression', start: left.start, end: right.end, left, operator, right } : right;
