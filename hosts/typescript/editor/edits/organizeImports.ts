import type TS from 'typescript';
import type { Range } from '../../../../shared/text/edits';
import type { Outline } from '../outline';
import { blankOut, merge, overlaps, rangeOf } from '../ranges';
import { createService } from '../service';
import { declaredNames, importsIn, rangeOfNode, wordsIn } from '../syntax';
import type { Workspace } from '../workspace';
import { fit } from './fit';
import { keepsDirectives, textsAfter } from './proposal';

/** Organizes each stretch between two directives by itself. An import stays if any branch uses it. */
export function organizeImports(
  workspace: Workspace,
  ...args: Parameters<TS.LanguageService['organizeImports']>
): readonly TS.FileTextChanges[] {
  const { ts, documents } = workspace;
  const [{ fileName }] = args;
  const outline = workspace.outlineOf(fileName);
  if (outline.fences.length === 0) return workspace.written.service.organizeImports(...args);

  const { text } = outline;
  const file = documents.syntaxOf(fileName);
  const imports = importsIn(ts, file).map((node) => rangeOfNode(node, file));
  const exports = file.statements.filter(ts.isExportDeclaration).map((node) => rangeOfNode(node, file));
  const declarations = [...imports, ...exports];
  // TypeScript would print a declaration anew, without the directives within it.
  const fences = merge([
    ...outline.fences,
    ...declarations.filter((range) => outline.fences.some((fence) => overlaps(fence, range))),
  ]);
  // Among all branches at once, one's local name can hide another's use of an import. A mention is enough, then.
  const mentioned = mentionsIn(outline, imports, exports);
  const kept = importsIn(ts, file)
    .flatMap((node) => declaredNames(ts, node).map((name) => name.text))
    .filter((name) => mentioned.has(name));
  const options = { ...documents.options, noLib: true, noResolve: true, types: [] };

  const textChanges = [{ end: 0 }, ...fences].flatMap(({ end: start }, index) => {
    const stretch = { start, end: fences[index]?.start ?? text.length };
    if (!declarations.some((range) => overlaps(range, stretch))) return [];
    const hidden = merge([...fences, ...declarations.filter((range) => !overlaps(range, stretch))]);
    const alone = `${blankOut(text, hidden)}\n;[${kept.join()}];`;
    const service = createService(documents, {
      roots: [fileName],
      textOf: (name) => (name === fileName ? alone : undefined),
      options,
    });
    const changes = service.organizeImports(...args).flatMap((one) => one.textChanges);
    const own = changes.filter(({ span }) => overlaps(rangeOf(span), stretch));
    const within = own.map(({ span: { start, length }, newText }) => ({
      span: { start, length: Math.min(length, text.length - start) },
      newText,
    }));
    return fit(within, { outline, hidden }) ?? [];
  });
  const changes = textChanges.length > 0 ? [{ fileName, textChanges }] : [];
  return keepsDirectives(workspace, textsAfter(workspace, changes)) ? changes : [];
}

/** The words that TypeScript may misread or will not be shown. */
function mentionsIn(
  { text, branches, fences, directives }: Outline,
  imports: Range[],
  exports: Range[],
): Set<string> {
  const code = blankOut(text, [...directives, ...imports]);
  return new Set(
    [...branches, ...fences, ...exports].flatMap(({ start, end }) => wordsIn(code.slice(start, end))),
  );
}
