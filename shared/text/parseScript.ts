import type { ParseResult, ParserPlugin } from '@babel/parser';
import { babelParser } from '../libraries';

export type ScriptTree = ParseResult;

export interface ScriptNode {
  type: string;
  start?: number | null;
  end?: number | null;
}

/** What a project's Babel may know. Tried only when the standard syntax fails. */
const PROPOSALS: ParserPlugin[] = [
  'deferredImportEvaluation',
  'doExpressions',
  'exportDefaultFrom',
  'functionBind',
  'functionSent',
  'partialApplication',
  ['pipelineOperator', { proposal: 'fsharp' }],
  'throwExpressions',
];

/**
 * Parses JS, JSX, TS, TSX and Flow, as a module or as CommonJS. Mistakes that do not stop the parser are in the
 * tree's `errors`; others are thrown.
 */
export function parseScript(text: string, file: string): ScriptTree {
  const language: ParserPlugin[] = /\.[cm]?ts$/i.test(file)
    ? [['typescript', { dts: /\.d\.[cm]?ts$/i.test(file) }]]
    : /\.tsx$/i.test(file)
      ? ['typescript', 'jsx']
      : ['jsx', 'flow'];
  const parseWith = (...more: ParserPlugin[]): ScriptTree =>
    babelParser().parse(text, {
      sourceType: 'unambiguous',
      allowReturnOutsideFunction: true,
      // The parser does not know all that TypeScript can declare.
      allowUndeclaredExports: /\.[cm]?tsx?$/i.test(file),
      attachComment: false,
      errorRecovery: true,
      plugins: [...language, ...more, 'decoratorAutoAccessors', 'deprecatedImportAssert'],
    });
  try {
    return parseWith('decorators-legacy');
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    // The two decorator syntaxes cannot be switched on together.
    return parseWith('decorators', ...PROPOSALS);
  }
}

/** Visits every node below `root` without recursion. `visit` returns false to skip a node's children. */
export function walkScript<Node extends ScriptNode>(
  root: Node,
  visit: (node: Node, parent: Node, key: string) => boolean | void,
): void {
  const pending = [root];
  for (let parent = pending.pop(); parent; parent = pending.pop()) {
    for (const [key, value] of Object.entries(parent)) {
      for (const child of Array.isArray(value) ? value : [value]) {
        const isNode = typeof (child as Partial<Node> | null)?.type === 'string';
        if (isNode && visit(child as Node, parent, key) !== false) pending.push(child as Node);
      }
    }
  }
}
