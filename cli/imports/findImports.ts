import type { Node } from '@babel/types';
import type { Range } from '../../shared/text/edits';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { lazy } from '../../shared/libraries';
import { parseScript, walkScript } from '../../shared/text/parseScript';

/** A relative path in an import, without loaders or query. */
export interface Import extends Range {
  request: string;
}

export interface Imports {
  /** All that look like one. Most matter to nobody, which spares parsing their file. */
  candidates: Import[];
  /** Parses the file. Undefined for a path in a comment or a plain string. */
  kindOf(candidate: Import): 'value' | 'type' | undefined;
}

const IN_SCRIPT = /(?<=['"`!])\.\.?(?:\/[^'"`\r\n?!]*)?(?=['"`?])/g;
const IN_STYLES =
  /\/\*[^]*?\*\/|^[ \t]*\/\/.*|(?:@(?:use|forward|import)\s+(?:(['"])[^'"\n]*\1\s*,\s*)*['"]|url\(\s*['"]?)(?![\w+.-]+:|[/~$])([^'"()\r\n?#]+)/dgm;

export function findImports(text: string, file: string): Imports {
  if (isStylesheet(file)) return { candidates: inStyles(text), kindOf: () => 'value' };
  const matches = SCRIPT_EXTENSION.test(file) ? [...text.matchAll(IN_SCRIPT)] : [];
  const literals = lazy(() => importLiterals(text, file));
  return {
    candidates: matches.map(({ 0: request, index }) => ({
      request,
      start: index,
      end: index + request.length,
    })),
    kindOf: ({ start, end }) =>
      literals().find((literal) => literal.start < start && end < literal.end)?.kind,
  };
}

const inStyles = (text: string): Import[] =>
  [...text.matchAll(IN_STYLES)].flatMap(({ 2: found, indices }) => {
    if (found === undefined) return [];
    const [start] = indices![2]!;
    const request = found.trimEnd();
    return { request, start, end: start + request.length };
  });

type Literal = Range & { kind: 'value' | 'type' };

function importLiterals(text: string, file: string): Literal[] {
  let program: Node;
  try {
    program = parseScript(text, file).program;
  } catch {
    // With no tree to ask, each candidate counts.
    return [{ start: -1, end: Infinity, kind: 'value' }];
  }
  const literals: Literal[] = [];
  walkScript(program, (node) => {
    const source = sourceOf(node);
    const isFixed =
      source?.type === 'StringLiteral' || (source?.type === 'TemplateLiteral' && !source.expressions[0]);
    if (isFixed)
      literals.push({ start: source.start!, end: source.end!, kind: isTypeOnly(node) ? 'type' : 'value' });
  });
  return literals;
}

function sourceOf(node: Node): Node | null | undefined {
  switch (node.type) {
    case 'ImportDeclaration':
    case 'ExportAllDeclaration':
    case 'ExportNamedDeclaration':
      return node.source;
    case 'TSImportType':
      return node.argument;
    case 'TSImportEqualsDeclaration':
      return node.moduleReference.type === 'TSExternalModuleReference'
        ? node.moduleReference.expression
        : null;
    case 'CallExpression': {
      const callee = node.callee.type === 'MemberExpression' ? node.callee.object : node.callee;
      return node.callee.type === 'Import' || isNamed(callee, 'require') ? node.arguments[0] : null;
    }
    case 'NewExpression': {
      const [source, base] = node.arguments;
      const isFromModule = base?.type === 'MemberExpression' && base.object.type === 'MetaProperty';
      return isNamed(node.callee, 'URL') && isFromModule ? source : null;
    }
    default:
      return null;
  }
}

const isNamed = (node: Node, name: string): boolean => node.type === 'Identifier' && node.name === name;

function isTypeOnly(node: Node): boolean {
  const { importKind, exportKind, specifiers } = node as {
    importKind?: string;
    exportKind?: string;
    specifiers?: Node[];
  };
  const areAllTypes = specifiers !== undefined && specifiers.length > 0 && specifiers.every(isTypeOnly);
  return (
    node.type === 'TSImportType' || (importKind ?? exportKind)?.startsWith('type') === true || areAllTypes
  );
}
