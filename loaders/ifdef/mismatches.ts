// Compares conditions with the variables of all builds, so the warnings are the same in each of them.
import type { AnyNode, BinaryExpression, CallExpression, MemberExpression } from 'acorn';
import { inspect } from 'node:util';
import { VariantError } from '../../shared/errors';
import { getOrCreate } from '../../shared/objects';
import { didYouMean } from '../../shared/options/suggest';
import type { Locator } from '../../shared/text/position';
import { operandsOf } from './checkCondition';
import { compileCondition } from './decideBranch';
import { hasCondition, type Directive } from './directive';
import { describeValues, keysIfMissing, membersOf, nearestValue, propertyOf } from './knownValues';
import { ConditionError } from './parseCondition';
import type { Oddity, Settings } from './settings';

/** A condition asks for something that no variant has. */
export class Mismatch extends VariantError {
  constructor(
    readonly directive: Directive,
    { reason, offset }: Oddity,
    locate: Locator,
  ) {
    super(reason, locate(offset === undefined ? directive.offset : directive.argumentOffset + offset));
  }
}

/** Looks at every condition, also in dead branches. Finds nothing without `knownValues`. */
export function findMismatches(
  directives: readonly Directive[],
  settings: Settings,
  locate: Locator,
): Mismatch[] {
  const { knownValues, oddities } = settings;
  if (!knownValues) return [];
  return directives.flatMap((directive, index) => {
    const { kind, argument } = directive;
    if (!hasCondition(kind)) return [];
    // A branch that raises an error is there for a value that should not occur.
    const isGuard = ['error', 'warning'].includes(directives[index + 1]?.kind ?? '');
    const found = getOrCreate(oddities, `${kind} ${isGuard}${argument}`, () => {
      try {
        const condition = compileCondition(argument, settings);
        return new Comparison(argument, knownValues, isGuard).of(condition, kind);
      } catch (error) {
        // Where it matters, evaluating the condition reports this.
        if (error instanceof ConditionError) return [];
        throw error;
      }
    });
    return found.map((oddity) => new Mismatch(directive, oddity, locate));
  });
}

const unwrapped = (node: AnyNode): AnyNode =>
  node.type === 'ParenthesizedExpression' || node.type === 'ChainExpression'
    ? unwrapped(node.expression)
    : node;

/** Undefined for `null` too, which is how a condition asks whether something is set. */
function literalOf(given: AnyNode | null | undefined): string | number | boolean | undefined {
  const node = given && unwrapped(given);
  if (node?.type === 'TemplateLiteral' && node.expressions.length === 0) return node.quasis[0]!.value.cooked!;
  const value = node?.type === 'Literal' ? node.value : undefined;
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? value
    : undefined;
}

const keyOf = ({ computed, property }: MemberExpression): unknown =>
  !computed && property.type === 'Identifier' ? property.name : literalOf(property);

class Comparison {
  private readonly found: Oddity[] = [];

  constructor(
    private readonly condition: string,
    private readonly knownValues: Record<string, unknown[]>,
    private readonly isGuard: boolean,
  ) {}

  of(condition: AnyNode, kind: string): Oddity[] {
    const isTest = kind === 'ifdef' || kind === 'ifndef';
    if (isTest && condition.type === 'Identifier') this.checkTestedName(condition.name, kind);
    else if (isTest && condition.type === 'LogicalExpression')
      for (const side of [condition.left, condition.right]) this.of(unwrapped(side), kind);
    else this.visit(condition, isTest);
    return this.found;
  }

  private checkTestedName(name: string, kind: string): void {
    if (!Object.hasOwn(this.knownValues, name)) return this.checkSpelling(name);
    if (!this.knownValues[name]!.includes(false)) return;
    const remedy = `#if ${kind === 'ifdef' ? '' : '!'}${name}`;
    this.found.push({
      reason: `To #${kind}, ${name} is defined even where it is false. Did you mean ${remedy}?`,
    });
  }

  private checkSpelling(name: string, offset?: number): void {
    const hint = didYouMean(name, Object.keys(this.knownValues));
    if (hint) this.found.push({ reason: `No variant defines ${name}.${hint}`, offset });
  }

  /** `isTested`: the condition asks whether this exists, so it may be missing on purpose. */
  private visit(node: AnyNode, isTested: boolean): void {
    if (node.type === 'BinaryExpression') this.checkOperator(node);
    else if (node.type === 'CallExpression') this.checkCall(node);
    else if (node.type === 'MemberExpression')
      this.checkKey(node.object, keyOf(node), node.property, isTested);
    else if (node.type === 'Identifier' && isTested && !Object.hasOwn(this.knownValues, node.name))
      this.checkSpelling(node.name, node.start);

    const testsOperands =
      (node.type === 'UnaryExpression' && node.operator === 'typeof') ||
      (node.type === 'CallExpression' && node.callee.type === 'Identifier' && node.callee.name === 'defined');
    const passesOn = node.type === 'MemberExpression' || unwrapped(node) !== node;
    for (const operand of operandsOf(node)) {
      if (!operand || (testsOperands && node.type === 'CallExpression' && operand === node.callee)) continue;
      this.visit(operand, testsOperands || (isTested && passesOn));
    }
  }

  private checkOperator({ operator, left, right }: BinaryExpression): void {
    if (operator === 'in') return this.checkKey(right, literalOf(left), left, false);
    if (!/^[=!]==?$/.test(operator)) return;
    const [subject, literal] = literalOf(left) === undefined ? [left, right] : [right, left];
    this.checkValue(this.valuesOf(subject), literal, `${this.textOf(subject)} =`, operator.length === 2);
  }

  private checkCall({ callee, arguments: [first] }: CallExpression): void {
    if (callee.type !== 'MemberExpression' || !first) return;
    const [method, target] = [keyOf(callee), unwrapped(callee.object)];
    if (method === 'hasOwnProperty') return this.checkKey(target, literalOf(first), first, false);
    if (method !== 'includes' && method !== 'indexOf' && method !== 'has') return;
    if (target.type !== 'ArrayExpression')
      return this.checkValue(membersOf(this.valuesOf(target)), first, `${this.textOf(target)} with`);
    for (const element of target.elements)
      if (element) this.checkValue(this.valuesOf(first), element, `${this.textOf(first)} =`);
  }

  private checkValue(values: unknown[] | undefined, node: AnyNode, subject: string, isLoose = false): void {
    const literal = literalOf(node);
    if (!values || literal === undefined) return;
    const plain = [...new Set(values)].filter((value) => value !== undefined && value !== null);
    // Objects compare in ways of their own.
    if (plain.some((value) => Object(value) === value)) return;
    // eslint-disable-next-line eqeqeq
    if (plain.some((value) => (isLoose ? value == literal : value === literal))) return;
    // A value that all variants share may come from the environment, and be another one tomorrow.
    const isClosed = plain.length > 1 && !this.isGuard;
    const nearest = nearestValue(literal, plain, isClosed);
    if (nearest === undefined && !isClosed) return;
    const advice =
      nearest === undefined ? `They have ${describeValues(plain)}.` : `Did you mean ${inspect(nearest)}?`;
    this.found.push({
      reason: `No variant has ${subject} ${inspect(literal)}. ${advice}`,
      offset: node.start,
    });
  }

  private checkKey(object: AnyNode, key: unknown, node: AnyNode, isTested: boolean): void {
    const keys = typeof key === 'string' && keysIfMissing(this.valuesOf(object), key);
    if (!keys) return;
    const hint = didYouMean(key, keys);
    if (!hint && (isTested || this.isGuard)) return;
    const name = this.textOf(object);
    const advice =
      hint || (keys.length > 0 ? ` ${name} has ${describeValues(keys)}.` : ' Add it to variables.');
    this.found.push({ reason: `No variant has ${name}.${key}.${advice}`, offset: node.start });
  }

  /** What a variable or a property is in all variants. Undefined if that cannot be told. */
  private valuesOf(given: AnyNode): unknown[] | undefined {
    const node = unwrapped(given);
    if (node.type === 'Identifier')
      return Object.hasOwn(this.knownValues, node.name) ? this.knownValues[node.name] : undefined;
    const key = node.type === 'MemberExpression' && keyOf(node);
    return typeof key === 'string'
      ? propertyOf(this.valuesOf((node as MemberExpression).object), key)
      : undefined;
  }

  private textOf({ start, end }: AnyNode): string {
    return this.condition.slice(start, end);
  }
}
