import type { Node } from '@babel/types';
import type { Range } from '../../shared/text/edits';
import { parseScript, walkScript } from '../../shared/text/parseScript';

export interface Usage {
  /** The module reads the name, and has no top-level declaration of it. */
  isFree: boolean;
  /** A `declare const name: string`, which only promises a variable and would clash with the real one. */
  ambient?: Range;
}

/** After these, a name can be neither a top-level declaration nor a property. */
const BEFORE_A_READ = /(?<=(?:[(=+?]|\$\{|\breturn\s)[ \t]{0,8})/y;

export function findUsage(text: string, mentions: Range[], name: string, file: string): Usage {
  const arePlainReads = mentions.every(({ start }) => {
    BEFORE_A_READ.lastIndex = start;
    return BEFORE_A_READ.test(text);
  });
  if (arePlainReads) return { isFree: true };

  let program: Node;
  try {
    program = parseScript(text, file).program;
  } catch {
    // The bundler will report broken syntax; syntax that only our parser lacks should still get its variable.
    const keyword = /\b(?:const|let|var|function|class|import|as)\s+$/;
    return {
      isFree: !mentions.some(({ start }) => keyword.test(text.slice(Math.max(0, start - 20), start))),
    };
  }

  const declaring = program.body.filter((statement) => namesBoundBy(statement).includes(name));
  const ambient = declaring.find((statement) => isAmbient(statement));
  const isFree = declaring.every((statement) => statement === ambient) && isMentioned(program, name, ambient);
  return { isFree, ambient: ambient && { start: ambient.start!, end: ambient.end! } };
}

const isAmbient = (node: Node): boolean =>
  node.type === 'VariableDeclaration' && node.declare === true && node.declarations.length === 1;

function namesBoundBy(node: Node | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'ExportNamedDeclaration':
      return namesBoundBy(node.declaration);
    case 'ExportDefaultDeclaration':
      return node.declaration.type.endsWith('Declaration') ? namesBoundBy(node.declaration) : [];
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local.name);
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => namesBoundBy(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
    case 'TSEnumDeclaration':
    case 'TSModuleDeclaration':
    case 'TSImportEqualsDeclaration':
      return namesBoundBy(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap(namesBoundBy);
    case 'ArrayPattern':
      return node.elements.flatMap(namesBoundBy);
    case 'ObjectProperty':
      return namesBoundBy(node.value);
    case 'AssignmentPattern':
      return namesBoundBy(node.left);
    case 'RestElement':
      return namesBoundBy(node.argument);
    default:
      return [];
  }
}

/** As an identifier, and not in a comment or a string or as a property. */
function isMentioned(program: Node, name: string, ambient: Node | undefined): boolean {
  let found = false;
  walkScript(program, (node, parent, key) => {
    const isProperty = (key === 'property' || key === 'key') && !('computed' in parent && parent.computed);
    found ||= node.type === 'Identifier' && node.name === name && !isProperty;
    return !found && node !== ambient;
  });
  return found;
}
