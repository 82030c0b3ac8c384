// A dev server and a test run have no output to audit, and no tree shaking, so each module is judged as it is loaded.
import { VariantError } from '../../shared/errors';
import { findUnreachedBlock } from '../audit/findUnreached';
import { Inventory } from '../audit/inventory';
import { ExcludedTextIndex } from '../audit/excludedText';
import type { View } from '../view';

/** The error for a file that the view forbids. `chain` is what `describeChain` gives. */
export function forbiddenImport(view: View, file: string, chain?: string): VariantError {
  const lines = [
    `is imported, but variant "${view.name}" forbids it.`,
    chain,
    'Put its import behind a directive, or swap the file.',
  ];
  return new VariantError(lines.filter(Boolean).join('\n  ')).inFile(view.nameOf(view.contentOf(file)));
}

/** Outside `include`, all branches would run. */
export function requireIncluded(view: View, file: string, code: string): void {
  if (view.pipeline.covers(file) || view.pipeline.isExcluded(file) || !code.includes('#')) return;
  const modules = [{ file, isShipped: true, content: () => code }];
  const problem = findUnreachedBlock(
    file,
    new Inventory({ modules, output: [] }, new ExcludedTextIndex(view)),
  );
  if (problem) throw problem;
}
