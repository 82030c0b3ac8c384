// For a host with no `define`. A search of the text would also replace locals and text in strings.
import { getOrCreate } from '../../shared/objects';
import type { Edit } from '../../shared/text/edits';
import { walkScript, type ScriptNode } from '../../shared/text/parseScript';

/** A node of an ESTree. */
export interface Node extends ScriptNode {
  start: number;
  end: number;
  name?: string;
  kind?: string;
  operator?: string;
  value?: unknown;
  computed?: boolean;
  shorthand?: boolean;
  meta?: Node;
  object?: Node;
  property?: Node;
  argument?: Node;
}

type Places = Map<Node, { parent: Node; key: string }>;

const FUNCTION = /Function|^(?:Program|StaticBlock)$/;
const BLOCK = /Function|^(?:Program|StaticBlock|BlockStatement|SwitchStatement|For\w*Statement)$/;
const IN_PATTERN =
  /^(?:ArrayPattern\.elements|ObjectPattern\.properties|Property\.value|RestElement\.argument|AssignmentPattern\.left)$/;
const ASSIGNED = /^(?:(?:AssignmentExpression|For(?:In|Of)Statement)\.left|UpdateExpression\.argument)$/;
const NAME_ONLY =
  /^(?:\w+\.label|(?:MetaProperty|(?:Import|Export)\w*)\.(?:meta|property|local|imported|exported|key))$/;

/** Edits that put each definition's code where its name is read as a global. */
export function replaceGlobals(program: Node, definitions: ReadonlyMap<string, string>): Edit[] {
  const places: Places = new Map();
  walkScript(program, (node, parent, key) => {
    // The two halves of `{ a }` may be one node.
    if (!(parent.shorthand && key === 'key')) places.set(node, { parent, key });
  });
  const declared = new Map<Node, Set<string>>();
  for (const node of places.keys()) {
    const scope = node.type === 'Identifier' && scopeDeclaredIn(node, places);
    if (scope) getOrCreate(declared, scope, () => new Set<string>()).add(node.name!);
  }

  return [...places].flatMap(([node, { parent, key }]) => {
    const name = dottedNameOf(node);
    const code = name === undefined ? undefined : definitions.get(name);
    if (code === undefined) return [];
    const isName =
      NAME_ONLY.test(`${parent.type}.${key}`) || (/^(?:key|property)$/.test(key) && !parent.computed);
    const root = name!.replace(/^typeof /, '').split('.')[0]!;
    const isLocal = ancestorsOf(node, places).some((scope) => declared.get(scope)?.has(root));
    if (isName || isLocal || ASSIGNED.test(roleOf(outsidePattern(node, places), places))) return [];
    // Brackets at the start of a statement would continue a line before it that has no semicolon.
    const startsStatement = ancestorsOf(node, places).some(
      (above) => above.type === 'ExpressionStatement' && above.start === node.start,
    );
    const value = startsStatement ? `void 0, (${code})` : /^[a-z"]/i.test(code) ? code : `(${code})`;
    return { start: node.start, end: node.end, text: parent.shorthand ? `${name}: ${value}` : value };
  });
}

function dottedNameOf(node: Node): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MetaProperty') return `${node.meta!.name}.${node.property!.name}`;
  const isTypeof = node.type === 'UnaryExpression' && node.operator === 'typeof';
  const inner =
    isTypeof || node.type === 'MemberExpression' ? dottedNameOf((node.argument ?? node.object)!) : undefined;
  if (inner === undefined || isTypeof) return inner && `typeof ${inner}`;
  const member = node.computed ? node.property!.value : node.property!.name;
  return typeof member === 'string' ? `${inner}.${member}` : undefined;
}

function roleOf(node: Node, places: Places): string {
  const { parent, key } = places.get(node)!;
  return `${parent.type}.${key}`;
}

function ancestorsOf(node: Node, places: Places): Node[] {
  const parent = places.get(node)?.parent;
  return parent ? [parent, ...ancestorsOf(parent, places)] : [];
}

/** The whole of the pattern that a name is a target of, or the name itself. */
const outsidePattern = (node: Node, places: Places): Node =>
  IN_PATTERN.test(roleOf(node, places)) ? outsidePattern(places.get(node)!.parent, places) : node;

/** Undefined unless the name is declared at this place. */
function scopeDeclaredIn(name: Node, places: Places): Node | undefined {
  const target = outsidePattern(name, places);
  const role = roleOf(target, places);
  const [owner, ...above] = ancestorsOf(target, places);
  const nearest = (kind: RegExp): Node | undefined => above.find(({ type }) => kind.test(type));
  if (/\.params?$|Expression\.id$/.test(role)) return owner;
  if (role === 'VariableDeclarator.id') return nearest(above[0]!.kind === 'var' ? FUNCTION : BLOCK);
  return /Declaration\.id$|^Import\w*Specifier\.local$/.test(role) ? nearest(BLOCK) : undefined;
}
