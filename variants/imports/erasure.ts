// Which imports TypeScript removes, so that no bundler sees them.
import type { Node } from '@babel/types';
import path from 'node:path';
import { lazy } from '../../shared/libraries';
import { walkScript } from '../../shared/text/parseScript';
import { createTsconfigReader } from './tsconfig';

/** The nodes of TypeScript's that hold code which runs. */
const RUNS =
  /^TS(?:As|Satisfies|NonNull|Instantiation)Expression$|^TS(?:TypeAssertion|Enum\w+|Module\w+|ExportAssignment|ParameterProperty|ImportEqualsDeclaration|QualifiedName)$/;

const FACTORIES = ['React', 'h', 'jsx', 'Fragment'];

type Loose = Node & {
  computed?: boolean;
  declare?: boolean | null;
  importKind?: string | null;
  exportKind?: string | null;
  specifiers?: Node[] | null;
  source?: Node | null;
  decorators?: Node[] | null;
};

const isMarkedType = ({ importKind, exportKind }: Loose): boolean =>
  /^type/.test(importKind ?? exportKind ?? '');

const tsconfigIn = createTsconfigReader();

export function createErasureTest(
  program: Node,
  file: string,
  hasTemplate: boolean,
): (node: Node) => boolean {
  if (/\.d\.[cm]?ts$/i.test(file)) return () => true;
  const isTypeScript = /\.[cm]?tsx?$/i.test(file);
  const options = lazy(() => tsconfigIn(path.dirname(file)));
  const valueNames = lazy(() => valueNamesIn(program, options().emitsMetadata));
  const isUnused = ({ name }: { name: string }): boolean =>
    isTypeScript && !hasTemplate && !valueNames().has(name);

  return (node: Loose) => {
    if (node.type === 'TSImportType' || isMarkedType(node)) return true;
    if (isTypeScript && options().keepsImports) return false;
    if (node.type === 'TSImportEqualsDeclaration') return !node.isExport && isUnused(node.id);
    const specifiers: Loose[] = node.specifiers ?? [];
    const isErased = (specifier: Loose): boolean =>
      isMarkedType(specifier) ||
      (node.type === 'ImportDeclaration' && 'local' in specifier && isUnused(specifier.local));
    return specifiers.length > 0 && specifiers.every(isErased);
  };
}

/**
 * The names that a TypeScript file may use as values. TypeScript removes an import that binds none of them.
 * Scopes are not told apart, so a local variable counts for an import of its name.
 */
function valueNamesIn(program: Node, emitsMetadata: boolean): Set<string> {
  const names = new Set<string>();
  const addAll = (root: Node): void =>
    walkScript(
      root,
      (node, _, key) => key !== 'body' && void (node.type === 'Identifier' && names.add(node.name)),
    );

  walkScript<Loose>(program, (node, parent, key) => {
    if (node.source || node.declare || isMarkedType(node)) return false;
    if (parent.type === 'TSImportEqualsDeclaration' && key === 'id') return false;
    if (node.type.startsWith('TS') && !RUNS.test(node.type)) return false;
    if (emitsMetadata && parent.type === 'ClassBody' && isDecorated(node)) addAll(node);
    // JSX compiles to calls of a factory that the source does not name.
    if (node.type === 'JSXElement' || node.type === 'JSXFragment')
      for (const name of FACTORIES) names.add(name);
    const isLabel =
      (!parent.computed && ['key', 'property', 'label', 'exported'].includes(key)) ||
      parent.type === 'JSXAttribute' ||
      (parent.type === 'TSQualifiedName' && key === 'right');
    if ((node.type === 'Identifier' || node.type === 'JSXIdentifier') && !isLabel) names.add(node.name);
    return true;
  });
  return names;
}

/** A class's decorator, or a parameter's, gives the constructor its metadata. */
const isDecorated = (member: Loose): boolean =>
  Boolean(member.decorators?.length) ||
  (member.type === 'ClassMethod' &&
    (member.kind === 'constructor' || member.params.some((param: Loose) => param.decorators?.length)));
