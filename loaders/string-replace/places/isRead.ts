import type { Node } from '@babel/types';

/** The fields of a node that hold a name being declared, imported, exported or jumped to. */
const NAMING_FIELDS = new Set(
  'id label params param parameter parameters parameterName imported exported local meta exprName name'.split(
    ' ',
  ),
);

/** False where the node is assigned or declared, or names a property. */
export function isRead(field: string, parent: Node, grandparent: Node | undefined): boolean {
  if (NAMING_FIELDS.has(field)) return false;
  if (field === 'key' || field === 'property') return 'computed' in parent && parent.computed === true;
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return field !== 'left';
    case 'ArrayPattern':
    case 'RestElement':
    case 'TSQualifiedName':
    case 'UpdateExpression':
      return parent.type === 'TSQualifiedName' && field === 'left';
    case 'ObjectProperty':
      return grandparent?.type !== 'ObjectPattern';
    default:
      return true;
  }
}
