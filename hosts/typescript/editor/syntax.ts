import type TS from 'typescript';
import type { Range } from '../../../shared/text/edits';
import type { TypeScript } from '../compiler/compilerApi';

export const rangeOfNode = (node: TS.Node, file: TS.SourceFile): Range => ({
  start: node.getStart(file),
  end: node.end,
});

/** The names of all declarations within `root`. */
export function declaredNames(ts: TypeScript, root: TS.Node): TS.Identifier[] {
  const names: TS.Identifier[] = [];
  const visit = (node: TS.Node): void => {
    const { name } = node as TS.NamedDeclaration;
    if (name && ts.isIdentifier(name) && !ts.isPropertyAccessExpression(node)) names.push(name);
    node.forEachChild(visit);
  };
  visit(root);
  return names;
}

export const importsIn = (ts: TypeScript, file: TS.SourceFile): TS.ImportDeclaration[] =>
  file.statements.filter(ts.isImportDeclaration);

/** Words of code, strings and comments alike. */
export const wordsIn = (text: string): string[] => text.match(/[\p{ID_Continue}$]+/gu) ?? [];
