import type { AnyNode, Expression, Identifier } from 'acorn';
import { limits } from '../../shared/limits';
import { FORBIDDEN_MEMBERS } from './members';
import { ConditionError } from './parseCondition';

const REMEDIES: Partial<Record<AnyNode['type'], string>> = {
  AssignmentExpression: 'A condition cannot assign. To compare, use ===.',
  UpdateExpression: 'A condition cannot assign.',
};

/** Refuses what a condition may not do, even in a part that would not be evaluated. Returns the names it reads. */
export function checkCondition(expression: Expression): Identifier[] {
  const names: Identifier[] = [];
  const check = (node: AnyNode, depth: number): void => {
    if (depth > limits.nesting) {
      throw new ConditionError(`The condition is past the nesting limit of ${limits.nesting}.`, node.start);
    }
    if (node.type === 'Identifier') names.push(node);
    for (const child of operandsOf(node)) if (child) check(child, depth + 1);
  };
  check(expression, 0);
  return names;
}

export function operandsOf(node: AnyNode): (AnyNode | null)[] {
  switch (node.type) {
    case 'Identifier':
      return [];
    case 'Literal':
      if (node.bigint !== undefined)
        throw new ConditionError('A condition cannot hold a BigInt.', node.start);
      return [];
    case 'ArrayExpression':
      return node.elements;
    case 'TemplateLiteral':
    case 'SequenceExpression':
      return node.expressions;
    case 'ParenthesizedExpression':
    case 'ChainExpression':
      return [node.expression];
    case 'UnaryExpression':
      if (node.operator === 'delete') throw new ConditionError('A condition cannot delete.', node.start);
      return [node.argument];
    case 'BinaryExpression':
    case 'LogicalExpression':
      return [node.left, node.right];
    case 'ConditionalExpression':
      return [node.test, node.consequent, node.alternate];
    case 'CallExpression':
      return [node.callee, ...node.arguments];
    case 'MemberExpression':
      if (
        !node.computed &&
        node.property.type === 'Identifier' &&
        FORBIDDEN_MEMBERS.has(node.property.name)
      ) {
        throw new ConditionError(`A condition cannot read ${node.property.name}.`, node.property.start);
      }
      return node.computed ? [node.object, node.property] : [node.object];
  }
  const kind = node.type.replace(/(?<=[a-z])(?=[A-Z])/g, ' ').toLowerCase();
  throw new ConditionError(
    REMEDIES[node.type] ??
      `A condition cannot hold this ${kind}. Compute it in the config and pass it as a variable.`,
    node.start,
  );
}
