import type {
  AnyNode,
  BinaryOperator,
  CallExpression,
  Expression,
  MemberExpression,
  UnaryExpression,
} from 'acorn';
import { messageOf } from '../../shared/errors';
import { readMember, withinSizeLimit, withoutState } from './members';
import { ConditionError } from './parseCondition';

export interface Scope {
  variables: Record<string, unknown>;
  /** A name that is not a variable was read. Throws, or lets it count as `undefined`. */
  onUndefined(name: string, offset: number): void;
  /** A text that reads as false, such as `'0'`, was asked whether it is true. */
  onTextAsFlag(text: string, node: AnyNode): void;
  /** The result can change while the options look the same. */
  onOutsideInfluence(): void;
}

export const CONSTANTS: Record<string, unknown> = { undefined, NaN, Infinity };

// Operands are typed as numbers for tsc's sake; they are whatever the condition gives, as in JavaScript.
const BINARY: Record<BinaryOperator, (left: number, right: number) => unknown> = {
  /* eslint-disable eqeqeq */
  '==': (left, right) => left == right,
  '!=': (left, right) => left != right,
  /* eslint-enable eqeqeq */
  '===': (left, right) => left === right,
  '!==': (left, right) => left !== right,
  '<': (left, right) => left < right,
  '<=': (left, right) => left <= right,
  '>': (left, right) => left > right,
  '>=': (left, right) => left >= right,
  '<<': (left, right) => left << right,
  '>>': (left, right) => left >> right,
  '>>>': (left, right) => left >>> right,
  '+': (left, right) => left + right,
  '-': (left, right) => left - right,
  '*': (left, right) => left * right,
  '/': (left, right) => left / right,
  '%': (left, right) => left % right,
  '**': (left, right) => left ** right,
  '|': (left, right) => left | right,
  '^': (left, right) => left ^ right,
  '&': (left, right) => left & right,
  in: (left, right: unknown) => left in (right as object),
  instanceof: (left: unknown, right: unknown) => left instanceof (right as typeof Object),
};

/** Stands for a `?.` that met nothing, until the end of its chain. */
const CUT_SHORT = Symbol('optional chain');

/** What an environment variable holds when it is meant to be off. Not `no`, which is Norwegian. */
const READS_AS_FALSE = /^(?:false|0|off|null|undefined)$/i;

const isNothing = (value: unknown): boolean => value === null || value === undefined;

/** uni-app's names, such as `MP-WEIXIN`, parse as a subtraction. */
function hyphenatedParts(node: AnyNode): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  if (node.type === 'Literal' && typeof node.value === 'number') return [node.raw!];
  if (node.type !== 'BinaryExpression' || node.operator !== '-') return undefined;
  const [left, right] = [hyphenatedParts(node.left), hyphenatedParts(node.right)];
  return left && right && [...left, ...right];
}

function notAName(node: AnyNode): string {
  const parts = node.type === 'BinaryExpression' && hyphenatedParts(node);
  return parts
    ? `A name cannot have a hyphen. Write ${parts.join('_')}, here and in variables.`
    : 'Expected a name, such as PRO. To test a value, write #if.';
}

/** Interprets an expression that `checkCondition` has accepted. */
export class Interpreter {
  constructor(private readonly scope: Scope) {}

  /** For where only the truth of a value counts. In `(A || 'x') === B`, the value of A counts too. */
  isTrue(node: Expression): boolean {
    if (node.type === 'ParenthesizedExpression') return this.isTrue(node.expression);
    if (node.type === 'ConditionalExpression')
      return this.isTrue(this.isTrue(node.test) ? node.consequent : node.alternate);
    if (node.type === 'LogicalExpression' && node.operator === '&&')
      return this.isTrue(node.left) && this.isTrue(node.right);
    if (node.type === 'LogicalExpression' && node.operator === '||')
      return this.isTrue(node.left) || this.isTrue(node.right);
    const value = this.evaluate(node);
    if (typeof value === 'string' && READS_AS_FALSE.test(value)) this.scope.onTextAsFlag(value, node);
    return Boolean(value);
  }

  /** `#ifdef` and `defined()`: the name, or the property, exists and is not `undefined`. `A || B` asks of each. */
  isDefined(node: AnyNode): boolean {
    if (node.type === 'ParenthesizedExpression') return this.isDefined(node.expression);
    if (node.type === 'Literal' && typeof node.value === 'string')
      return this.variable(node.value) !== undefined;
    if (node.type === 'Identifier') return this.variable(node.name) !== undefined;
    if (node.type === 'UnaryExpression' && node.operator === '!') return !this.isDefined(node.argument);
    if (node.type === 'LogicalExpression' && node.operator !== '??') {
      // Both sides, so that a mistake in the second shows in every variant.
      const [left, right] = [this.isDefined(node.left), this.isDefined(node.right)];
      return node.operator === '&&' ? left && right : left || right;
    }
    if (node.type !== 'MemberExpression') throw new ConditionError(notAName(node), node.start);
    const canRead = this.isEnv(node) || (this.isDefined(node.object) && this.evaluate(node.object) !== null);
    return canRead && this.evaluate(node) !== undefined;
  }

  private evaluate(node: AnyNode): unknown {
    try {
      return withinSizeLimit(this.valueOf(node));
    } catch (error) {
      throw error instanceof ConditionError ? error : new ConditionError(messageOf(error), node.start);
    }
  }

  private valueOf(node: AnyNode): unknown {
    switch (node.type) {
      case 'Literal':
        return withoutState(node.value);
      case 'Identifier':
        if (!this.isKnown(node.name)) this.scope.onUndefined(node.name, node.start);
        return this.isVariable(node.name) ? this.variable(node.name) : this.constant(node.name);
      case 'ArrayExpression':
        return node.elements.map((element) => (element ? this.evaluate(element) : undefined));
      case 'TemplateLiteral': {
        const values = node.expressions.map((part) => this.evaluate(part));
        return String.raw({ raw: node.quasis.map(({ value }) => value.cooked ?? '') }, ...values);
      }
      case 'SequenceExpression':
        return node.expressions.map((part) => this.evaluate(part)).at(-1);
      case 'ParenthesizedExpression':
        return this.evaluate(node.expression);
      case 'ChainExpression': {
        const value = this.evaluate(node.expression);
        return value === CUT_SHORT ? undefined : value;
      }
      case 'UnaryExpression':
        return this.unary(node);
      case 'BinaryExpression':
        return BINARY[node.operator](this.evaluate(node.left) as number, this.evaluate(node.right) as number);
      case 'LogicalExpression': {
        const left = this.evaluate(node.left);
        const goesOn = node.operator === '??' ? isNothing(left) : Boolean(left) === (node.operator === '&&');
        return goesOn ? this.evaluate(node.right) : left;
      }
      case 'ConditionalExpression':
        return this.evaluate(this.isTrue(node.test) ? node.consequent : node.alternate);
      case 'MemberExpression':
        return this.member(node, false).value;
      default:
        return this.call(node as CallExpression);
    }
  }

  private unary({ operator, argument }: UnaryExpression): unknown {
    let operand: Expression = argument;
    while (operand.type === 'ParenthesizedExpression') operand = operand.expression;
    if (operator === 'typeof' && operand.type === 'Identifier' && !this.isKnown(operand.name))
      return 'undefined';
    if (operator === '!') return !this.isTrue(operand);
    const value = this.evaluate(operand) as number;
    if (operator === 'typeof') return typeof value;
    if (operator === 'void') return undefined;
    return operator === '-' ? -value : operator === '+' ? +value : ~value;
  }

  private member(node: MemberExpression, isCallee: boolean): { target?: unknown; value: unknown } {
    if (this.isEnv(node)) {
      this.scope.onOutsideInfluence();
      return { value: process.env };
    }
    const target = this.evaluate(node.object);
    if (target === CUT_SHORT || (node.optional && isNothing(target))) return { value: CUT_SHORT };
    const key =
      node.property.type === 'Identifier' && !node.computed
        ? node.property.name
        : this.evaluate(node.property);
    return { target, value: readMember(target, String(key), isCallee) };
  }

  private call(node: CallExpression): unknown {
    const { callee, arguments: operands } = node;
    if (callee.type === 'Identifier' && callee.name === 'defined' && !this.isVariable('defined')) {
      if (operands.length !== 1) throw new Error('defined() takes one name.');
      return this.isDefined(operands[0]!);
    }
    const { target, value } =
      callee.type === 'MemberExpression' ? this.member(callee, true) : { value: this.evaluate(callee) };
    if (value === CUT_SHORT || (node.optional && isNothing(value))) return CUT_SHORT;
    if (typeof value !== 'function') throw new Error('This is not a function, so it cannot be called.');
    const values = operands.map((operand) => withoutState(this.evaluate(operand)));
    return Reflect.apply(value, withoutState(target), values) as unknown;
  }

  private isEnv({ object, property, computed }: MemberExpression): boolean {
    const isProcess =
      object.type === 'Identifier' && object.name === 'process' && !this.isVariable('process');
    const key =
      property.type === 'Literal'
        ? property.value
        : !computed && property.type === 'Identifier' && property.name;
    return isProcess && key === 'env';
  }

  private isVariable(name: string): boolean {
    return Object.hasOwn(this.scope.variables, name);
  }

  private isKnown(name: string): boolean {
    return this.isVariable(name) || Object.hasOwn(CONSTANTS, name);
  }

  private constant(name: string): unknown {
    return Object.hasOwn(CONSTANTS, name) ? CONSTANTS[name] : undefined;
  }

  private variable(name: string): unknown {
    const value = this.isVariable(name) ? this.scope.variables[name] : undefined;
    // A function has a closure, and an object may hold functions or getters.
    if (typeof value === 'function' || (typeof value === 'object' && value !== null))
      this.scope.onOutsideInfluence();
    return value;
  }
}
