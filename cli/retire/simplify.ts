// A condition, once the flag's value is known.
import type { AnyNode, Expression } from 'acorn';
import { operandsOf } from '../../loaders/ifdef/checkCondition';
import { CONSTANTS, Interpreter } from '../../loaders/ifdef/evaluateCondition';
import type { Flag } from './flag';

/** The flag is read in a way that is not simplified. */
export const UNCERTAIN = Symbol('uncertain');

/** What is left of an expression. */
interface Rest {
  text: string;
  /** The node that it was made from. */
  node: AnyNode;
}

type Outcome = boolean | Rest | typeof UNCERTAIN;

/**
 * The condition's truth if the flag decides it, else the text that takes the expression's place.
 * `asksIfDefined` is for `#ifdef` and `#ifndef`.
 */
export function simplify(
  condition: string,
  expression: Expression,
  asksIfDefined: boolean,
  flag: Flag,
): boolean | string | typeof UNCERTAIN {
  const ignore = (): void => {};
  const interpreter = new Interpreter({
    variables: flag.path.reduceRight((value, key) => ({ [key]: value }), flag.value) as never,
    onUndefined: ignore,
    onTextAsFlag: ignore,
    onOutsideInfluence: ignore,
  });
  const isFlag = (path: string[]): boolean => flag.path.every((key, index) => key === path[index]);
  const holdsFlag = (path: string[]): boolean => path.every((key, index) => key === flag.path[index]);

  /** The node with other text in place of its operands. */
  function rebuild(node: AnyNode, outcomes: Outcome[]): Outcome {
    let text = '';
    let position = node.start;
    for (const [index, operand] of operandsOf(node).entries()) {
      const outcome = outcomes[index];
      if (typeof outcome !== 'object') return UNCERTAIN;
      text += condition.slice(position, operand!.start) + outcome.text;
      position = operand!.end;
    }
    return { text: text + condition.slice(position, node.end), node };
  }

  /** Only for where a value's truth is all that counts: there `true && A` is A, and so is `A && true`. */
  function fold(node: AnyNode): Outcome {
    const paths = pathsIn(node, asksIfDefined);
    if (!paths.some((path) => isFlag(path) || holdsFlag(path)))
      return { text: condition.slice(node.start, node.end), node };
    if (paths.every(isFlag))
      return asksIfDefined ? interpreter.isDefined(node) : interpreter.isTrue(node as Expression);

    if (node.type === 'ParenthesizedExpression') {
      const inner = fold(node.expression);
      const isBare = typeof inner !== 'object' || (node !== expression && standsAlone(inner.node));
      return isBare ? inner : rebuild(node, [inner]);
    }
    if (node.type === 'UnaryExpression' && node.operator === '!') {
      const inner = fold(node.argument);
      return typeof inner === 'boolean' ? !inner : rebuild(node, [inner]);
    }
    if (node.type === 'LogicalExpression' && node.operator !== '??') {
      const left = fold(node.left);
      const right = fold(node.right);
      const decisive = node.operator === '||';
      if (left === decisive || right === decisive) return decisive;
      return left === !decisive ? right : right === !decisive ? left : rebuild(node, [left, right]);
    }
    if (node.type === 'ConditionalExpression') {
      const test = fold(node.test);
      if (typeof test === 'boolean') return fold(test ? node.consequent : node.alternate);
      return rebuild(node, [test, fold(node.consequent), fold(node.alternate)]);
    }
    return UNCERTAIN;
  }

  const outcome = fold(expression);
  if (typeof outcome !== 'object') return outcome;
  const hasIdleParentheses = outcome.node.type === 'ParenthesizedExpression' && outcome.node !== expression;
  return hasIdleParentheses ? outcome.text.slice(1, -1).trim() : outcome.text;
}

const standsAlone = ({ type }: AnyNode): boolean =>
  /^(?:Identifier|(?:Parenthesized|Member|Chain|Call|Unary)Expression)$/.test(type);

/** The variables that a node reads, each with the properties that are plainly read from it. */
function pathsIn(node: AnyNode, asksIfDefined: boolean): string[][] {
  if (asksIfDefined && node.type === 'Literal') return [[String(node.value)]];
  if (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'defined')
    return node.arguments.flatMap((operand) => pathsIn(operand, true));
  const path = pathOf(node);
  if (path) return Object.hasOwn(CONSTANTS, path[0]!) ? [] : [path];
  const stillAsks = asksIfDefined && node.type !== 'MemberExpression';
  return operandsOf(node).flatMap((operand) => (operand ? pathsIn(operand, stillAsks) : []));
}

function pathOf(node: AnyNode): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  if (node.type !== 'MemberExpression') return undefined;
  const { object, property, computed } = node;
  const holder = pathOf(object);
  if (holder && property.type === 'Literal') return [...holder, String(property.value)];
  return holder && !computed && property.type === 'Identifier' ? [...holder, property.name] : undefined;
}
