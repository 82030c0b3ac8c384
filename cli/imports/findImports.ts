import type { Node } from '@babel/types';
import type { Range } from '../../shared/text/edits';
import { isStylesheet, SCRIPT_EXTENSION } from '../../shared/text/languageOf';
import { lazy } from '../../shared/libraries';
import { walkScript } from '../../shared/text/parseScript';
import { lastIndexAtOrBefore } from '../../shared/text/position';
import { parseWithinLimits } from '../parseWithinLimits';
import { createErasureTest } from './erasure';

/** A relative path in an import, without loaders or query. */
export interface Import extends Range {
  request: string;
}

export interface Imports {
  /** All that look like one. Most matter to nobody, which spares parsing their file. */
  candidates: Import[];
  /** Parses the file. Undefined for a path in a comment or a plain string. */
  kindOf(candidate: Import): 'value' | 'type' | undefined;
  /** Parses the file. Whether a bundler is sure to look for it, and to fail without it. */
  isRequired(candidate: Import): boolean;
}

const IN_SCRIPT = /(?<=['"`!])\.\.?(?:\/[^'"`\r\n?!]*)?(?=['"`?])/g;
const IN_STYLES =
  /\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*\/\/.*|(?:@(?:use|forward|import)\s+(?:(['"])[^'"\n]*\1\s*,\s*)*['"]|url\(\s*['"]?)(?![\w+.-]+:|[/~$])([^'"()\r\n?#]+)/dgm;

const IMPORT_START = /\b(?:from|import|require(?:\.\w+)?|URL)[\s(]*(?:\/\*[^]*\*\/\s*)?['"`](?:\S*!)?$/;

/** A condition that a bundler may settle, and then skip the other branch. */
const CONSTANT = /process\.|import\.meta|\btypeof\b|\b(?:true|false)\b|\b_*[A-Z][A-Z\d_]{2,}\b/;

export function findImports(text: string, file: string): Imports {
  if (isStylesheet(file)) {
    const isRequired = (candidate: Import): boolean => isRequiredInStyles(text, file, candidate);
    return { candidates: inStyles(text), kindOf: () => 'value', isRequired };
  }
  const matches = SCRIPT_EXTENSION.test(file) ? [...text.matchAll(IN_SCRIPT)] : [];
  const finder = lazy(() => createLiteralFinder(text, file));
  const literalOf = (candidate: Import): Literal | undefined => finder()(candidate);
  return {
    candidates: matches.map(({ 0: request, index }) => ({
      request,
      start: index,
      end: index + request.length,
    })),
    kindOf: (candidate) => literalOf(candidate)?.kind,
    isRequired: (candidate) => mayBeImported(text, candidate) && literalOf(candidate)?.isRequired === true,
  };
}

/** Spares parsing a file for a path in a plain string, or in a JSDoc type. */
function mayBeImported(text: string, { start }: Import): boolean {
  const before = text.slice(Math.max(0, start - 300), start);
  return IMPORT_START.test(before) && !/(?:^|\n)[ \t]*(?:\/\*\*|\*|\/\/)[^\n]*$/.test(before);
}

/** In Sass and Less, a `url()` starts at the stylesheet that imports this one, and a path may be computed. */
function isRequiredInStyles(text: string, file: string, { start, end, request }: Import): boolean {
  const before = /[^\r\n]*$/.exec(text.slice(Math.max(0, start - 200), start))![0];
  if (/[$@{]/.test(request) || text.startsWith('#{', end)) return false;
  return /\.css$/i.test(file) || !/url\(\s*['"]?$|\/\//.test(before);
}

const inStyles = (text: string): Import[] =>
  [...text.matchAll(IN_STYLES)].flatMap(({ 2: found, indices }) => {
    if (found === undefined) return [];
    const [start] = indices![2]!;
    const request = found.trimEnd();
    return { request, start, end: start + request.length };
  });

type Literal = Range & { kind: 'value' | 'type'; isRequired?: boolean };

function createLiteralFinder(text: string, file: string): (candidate: Import) => Literal | undefined {
  let program: Node;
  try {
    program = parseWithinLimits(text, file).program;
  } catch {
    // With no tree to ask, whatever looks like an import counts.
    return (candidate) => (mayBeImported(text, candidate) ? { ...candidate, kind: 'value' } : undefined);
  }
  const literals = importLiterals(program, text, file).sort((a, b) => a.start - b.start);
  const starts = literals.map(({ start }) => start);
  return ({ start, end }) => {
    const literal = literals[lastIndexAtOrBefore(starts, start - 1)];
    return literal && end < literal.end ? literal : undefined;
  };
}

function importLiterals(program: Node, text: string, file: string): Literal[] {
  const isErased = createErasureTest(program, file);
  const literals: Literal[] = [];
  const skippable: Node[] = [];
  walkScript<Node>(program, (node) => {
    const test = node.type === 'LogicalExpression' ? node.left : 'test' in node ? node.test : undefined;
    if (node.type === 'TryStatement') skippable.push(node.block);
    else if (test && CONSTANT.test(text.slice(test.start!, test.end!))) skippable.push(node);

    const source = sourceOf(node);
    const isFixed =
      source?.type === 'StringLiteral' || (source?.type === 'TemplateLiteral' && !source.expressions[0]);
    if (!isFixed) return;
    const [start, end] = [source.start!, source.end!];
    const kind = isErased(node) ? 'type' : 'value';
    const isOptional =
      /^require\.context|webpackIgnore|@vite-ignore/.test(text.slice(node.start!, start)) ||
      (node.type === 'NewExpression' && !/\.\w+\W$/.test(text.slice(start, end))) ||
      skippable.some((around) => around.start! <= start && end <= around.end!);
    literals.push({ start, end, kind, isRequired: kind === 'value' && !isOptional });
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
