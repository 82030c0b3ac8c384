// The names that one ES module takes from others, gives to others, and uses.
import type { Identifier, Node, Statement, StringLiteral } from '@babel/types';
import { parseScript, walkScript } from '../../shared/text/parseScript';

/** One name of an `import` or of an `export … from`. */
export interface Link {
  request: string;
  /** `*` for all of the other module. */
  taken: string;
  /** Undefined for `export * from`. */
  as?: string;
  isExported: boolean;
}

export interface Bindings {
  links: Link[];
  /** From the exported name to the local one. */
  exports: Map<string, string>;
  /** The local names of enums and of values that are written out. */
  constants: Set<string>;
  /** As `a` and `a.b`. Scopes are not told apart. */
  uses: Set<string>;
}

/** The local name of `export default 1`, which no variable can have. */
const DEFAULT = 'default';

const nameOf = (node: Identifier | StringLiteral): string =>
  node.type === 'Identifier' ? node.name : node.value;

export function bindingsOf(text: string, file: string): Bindings {
  const bindings: Bindings = { links: [], exports: new Map(), constants: new Set(), uses: new Set() };
  let program;
  try {
    ({ program } = parseScript(text, file));
  } catch {
    // The bundler has read it, so it is in a syntax that only its plugins know.
    return bindings;
  }
  for (const statement of program.body) {
    if ('source' in statement && statement.source)
      bindings.links.push(...linksOf(statement, statement.source.value));
    else addDeclared(statement, bindings);
  }
  walkScript<Node>(program, (node, parent, key) => {
    if (/Specifier$|^TSType(?:Annotation|Alias\w+)$|^TSInterface/.test(node.type)) return false;
    const isLabel = (key === 'key' || key === 'property') && !('computed' in parent && parent.computed);
    const name = isLabel ? undefined : dottedNameOf(node);
    if (name !== undefined) bindings.uses.add(name);
    return true;
  });
  return bindings;
}

function linksOf(statement: Statement, request: string): Link[] {
  if (!('specifiers' in statement)) return [{ request, taken: '*', isExported: true }];
  return (statement.specifiers ?? []).map((one): Link => {
    if ('exported' in one) {
      const taken = one.type === 'ExportSpecifier' ? nameOf(one.local) : '*';
      return { request, taken, as: nameOf(one.exported), isExported: true };
    }
    const taken =
      one.type === 'ImportSpecifier' ? nameOf(one.imported) : one.type.includes('Default') ? DEFAULT : '*';
    return { request, taken, as: one.local.name, isExported: false };
  });
}

function addDeclared(statement: Statement, { exports, constants }: Bindings): void {
  if (statement.type === 'ExportDefaultDeclaration') {
    const value = statement.declaration;
    exports.set(DEFAULT, value.type === 'Identifier' ? value.name : DEFAULT);
    if (isWrittenOut(value)) constants.add(DEFAULT);
    return;
  }
  const isExport = statement.type === 'ExportNamedDeclaration';
  for (const one of isExport ? statement.specifiers : [])
    if (one.type === 'ExportSpecifier') exports.set(nameOf(one.exported), one.local.name);

  const declaration = isExport ? statement.declaration : statement;
  const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
  for (const node of declared) {
    if (!node || !('id' in node) || node.id?.type !== 'Identifier') continue;
    if (isExport) exports.set(node.id.name, node.id.name);
    const value = node.type === 'VariableDeclarator' ? node.init : undefined;
    if (node.type === 'TSEnumDeclaration' || (value && isWrittenOut(value))) constants.add(node.id.name);
  }
}

function isWrittenOut(node: Node): boolean {
  if (node.type === 'UnaryExpression') return isWrittenOut(node.argument);
  if (node.type === 'BinaryExpression') return isWrittenOut(node.left) && isWrittenOut(node.right);
  if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression')
    return isWrittenOut(node.expression);
  return node.type.endsWith('Literal');
}

function dottedNameOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type !== 'MemberExpression' && node.type !== 'OptionalMemberExpression') return undefined;
  const { property } = node;
  const isNamed = property.type === (node.computed ? 'StringLiteral' : 'Identifier');
  const object = isNamed ? dottedNameOf(node.object) : undefined;
  return object && `${object}.${nameOf(property as Identifier | StringLiteral)}`;
}
