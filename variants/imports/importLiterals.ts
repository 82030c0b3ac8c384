// Which strings of a script are imports, as its syntax tree shows.
import type { Node } from '@babel/types';
import type { Range } from '../../shared/text/edits';
import { escapeRegExp } from '../../shared/text/escape';
import { walkScript } from '../../shared/text/parseScript';
import { parseWithinLimits } from '../../shared/text/parseWithinLimits';
import { lastIndexAtOrBefore } from '../../shared/text/position';
import { createErasureTest } from './erasure';

/** A `mock` is a test runner's. A `pattern` stands for many files: a glob, a context, or a path with an expression. */
export type ImportKind = 'value' | 'type' | 'mock' | 'pattern';

export interface Literal extends Range {
  kind: ImportKind;
  isRequired: boolean;
  names?: () => string[] | undefined;
}

/** A condition that a bundler may settle, and then skip the other branch. */
const CONSTANT = /process\.|import\.meta|\btypeof\b|\b(?:true|false)\b|\b_*[A-Z][A-Z\d_]{2,}\b/;
/** Of `jest` or `vi`, which a transformer may have renamed. */
const MOCK = /\.(?:\w*[mM]ock(?:(?:From)?Module)?|(?:require|import)Actual)$/;
const TAKES_PATTERN = /^(?:require\.context|import\.meta\.(?:glob|webpackContext))$/;

/** Undefined if the text does not parse. With `hasTemplate`, a name that the script never uses may still be used. */
export function createLiteralFinder(
  text: string,
  file: string,
  hasTemplate: boolean,
): ((range: Range) => Literal | undefined) | undefined {
  let program: Node;
  try {
    program = parseWithinLimits(text, file).program;
  } catch {
    return undefined;
  }
  const isErased = createErasureTest(program, file, hasTemplate);
  const literals = literalsIn(program, text, isErased).sort((a, b) => a.start - b.start);
  const starts = literals.map(({ start }) => start);
  return ({ start, end }) => {
    const literal = literals[lastIndexAtOrBefore(starts, start - 1)];
    return literal && end < literal.end ? literal : undefined;
  };
}

function literalsIn(program: Node, text: string, isErased: (node: Node) => boolean): Literal[] {
  const textOf = ({ start, end }: Node): string => text.slice(start!, end!);
  const endOf = ({ start, end }: Node): string => text.slice(Math.max(start!, end! - 40), end!);
  const literals: Literal[] = [];
  const skippable: Node[] = [];
  walkScript<Node>(program, (node) => {
    const test = node.type === 'LogicalExpression' ? node.left : 'test' in node ? node.test : undefined;
    if (node.type === 'TryStatement') skippable.push(node.block);
    else if (test && CONSTANT.test(textOf(test))) skippable.push(node);

    const callee = node.type === 'CallExpression' ? endOf(node.callee) : '';
    const source = sourceOf(node, callee);
    if (!source) return;
    const [start, end] = [source.start!, source.end!];
    const isFixed =
      source.type === 'StringLiteral' || (source.type === 'TemplateLiteral' && !source.expressions[0]);
    if (!isFixed || TAKES_PATTERN.test(callee)) {
      if (/^['"`[]/.test(text[start]!)) literals.push({ start, end, kind: 'pattern', isRequired: false });
      return;
    }
    const kind = MOCK.test(callee) ? 'mock' : isErased(node) ? 'type' : 'value';
    const isOptional =
      /webpackIgnore|@vite-ignore/.test(text.slice(node.start!, start)) ||
      (node.type === 'NewExpression' && !/\.\w+\W$/.test(textOf(source))) ||
      skippable.some((around) => around.start! <= start && end <= around.end!);
    literals.push({
      start,
      end,
      kind,
      isRequired: kind === 'value' && !isOptional,
      names: () => namesIn(node, text),
    });
  });
  return literals;
}

function sourceOf(node: Node, callee: string): Node | null | undefined {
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
      const isImport = /^(?:import|require(?:\.\w+)?)$/.test(callee);
      return isImport || MOCK.test(callee) || TAKES_PATTERN.test(callee) ? node.arguments[0] : null;
    }
    case 'NewExpression': {
      const [source, base] = node.arguments;
      const isFromModule = base?.type === 'MemberExpression' && base.object.type === 'MetaProperty';
      return node.callee.type === 'Identifier' && node.callee.name === 'URL' && isFromModule ? source : null;
    }
    default:
      return null;
  }
}

function namesIn(node: Node, text: string): string[] | undefined {
  if (node.type === 'ExportAllDeclaration') return [];
  if (node.type !== 'ImportDeclaration' && node.type !== 'ExportNamedDeclaration') return undefined;
  return node.specifiers.flatMap((specifier) => {
    if (specifier.type === 'ExportSpecifier') return specifier.local.name;
    if (specifier.type === 'ImportNamespaceSpecifier') return membersOf(specifier.local.name, text);
    if (specifier.type !== 'ImportSpecifier') return [];
    return specifier.imported.type === 'Identifier' ? specifier.imported.name : specifier.imported.value;
  });
}

/** By the text, as one too many does no harm. */
const membersOf = (name: string, text: string): string[] =>
  text.match(
    new RegExp(
      `(?<=(?<![\\w$])${escapeRegExp(name)}\\s*\\??\\.\\s*)[\\p{ID_Start}$_][\\p{ID_Continue}$]*`,
      'gu',
    ),
  ) ?? [];
