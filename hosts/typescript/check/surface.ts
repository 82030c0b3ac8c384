import type TS from 'typescript';
import type { TypeScript } from '../compiler/compilerApi';

/** The part of a file on which another file's errors can depend. */
export interface Surface {
  text: string;
  /** Imports that only the bodies of functions use. */
  privateImports: Set<string>;
  /** It declares something that a file can use without importing it. */
  isGlobal: boolean;
}

/** The body of a function that states its return type tells nothing to another file. All else is taken to. */
export function surfaceOf(ts: TypeScript, file: TS.SourceFile): Surface {
  const { statements, fileName, text } = file;
  const augments = (node: TS.Node): boolean =>
    ts.isNamespaceExportDeclaration(node) ||
    (ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.name.text === 'global'));
  const isGlobal = !fileName.endsWith('.json') && (!ts.isExternalModule(file) || statements.some(augments));
  // JavaScript has types in its comments, and declares members by assigning to them.
  if (file.isDeclarationFile || !/\.[cm]?tsx?$/.test(fileName))
    return { text, privateImports: new Set(), isGlobal };

  const parts: string[] = [];
  const words = new Set<string>();
  let hasJsx = false;
  for (const statement of statements.filter((node) => !ts.isImportDeclaration(node))) {
    let position = statement.getStart(file);
    const visit = (node: TS.Node): void => {
      if (ts.isIdentifier(node) || ts.isStringLiteralLike(node)) words.add(node.text);
      hasJsx ||= ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node);
      const hidden = ts.isFunctionLike(node) && node.type && (node as TS.FunctionLikeDeclaration).body;
      ts.forEachChild(node, (child) => {
        if (child !== hidden) return visit(child);
        parts.push(text.slice(position, child.pos));
        position = child.end;
      });
    };
    visit(statement);
    parts.push(text.slice(position, statement.end));
  }

  const imports = statements.filter(ts.isImportDeclaration);
  const requestOf = ({ moduleSpecifier }: TS.ImportDeclaration): string =>
    (moduleSpecifier as TS.StringLiteral).text;
  const isMentioned = (node: TS.Node): boolean =>
    ts.isIdentifier(node) ? words.has(node.text) : ts.forEachChild(node, isMentioned) === true;
  // A tag uses its factory without naming it.
  const shown = imports.filter(({ importClause }) => hasJsx || (importClause && isMentioned(importClause)));
  const shownRequests = new Set(shown.map(requestOf));
  return {
    text: [...shown.map((node) => node.getText(file)), ...parts].join('\0'),
    privateImports: new Set(
      imports.map(requestOf).filter((request) => !shownRequests.has(request) && !words.has(request)),
    ),
    isGlobal,
  };
}
