// Turbopack lists folders itself, on the disk.
import path from 'node:path';
import { VariantError } from '../../../shared/errors';
import { fixedStartOf } from '../../../shared/files/globs';
import type { Edit } from '../../../shared/text/edits';
import {
  changesFolders,
  expandCall,
  findCalls,
  matchFiles,
  mayDiffer,
  restOf,
  type Expression,
  type FolderRules,
} from '../../../variants/imports/expressionImports';
import { Ledger } from '../../../variants/layers/ledger';
import { createLimits } from '../../../variants/layers/limits';
import type { View } from '../../../variants/view';
import type { Trace } from '../traces';

const MAY_LIST =
  /\b(?:import|require)\s*\(\s*(?:\/\*.*?\*\/\s*)*(?:`|['"][^'"\n]*['"]\s*\+)|\.(?:context|glob)\b/;

export function editsForExpressions(code: string, view: View, trace: Trace): Edit[] {
  if (!changesFolders(view) || !MAY_LIST.test(code)) return [];
  const ledger = new Ledger();
  const session = { view, ledger, limits: createLimits(view.variant.limits ?? [], view.root) };
  const edits = findCalls(code, trace.file).flatMap((call) => {
    const word = code.slice(call.callee!.start, call.callee!.end);
    if (word === 'require.context' || word === 'import.meta.glob')
      refuseListing(word, call, session, trace.file);
    if (word !== 'import' && word !== 'require') return [];
    return expandCall(session, call, trace.file, {
      wildcardAfter: () => '.*',
      load: (request) => `${word}(${request}${restOf(call, code)})`,
    });
  });
  for (const [index, names] of ledger.limits) for (const name of names) trace.limited.push([index, name]);
  return edits;
}

function refuseListing(word: string, call: Expression, session: FolderRules, file: string): void {
  const { view } = session;
  const [first] = call.arguments as (Expression & { elements?: Expression[] })[];
  for (const { value } of first?.elements ?? (first ? [first] : [])) {
    if (typeof value !== 'string' || !value.startsWith('.')) continue;
    const folder = path.resolve(path.dirname(file), fixedStartOf(value));
    if (!mayDiffer(session, folder) || !matchFiles(session, folder, () => true).differs) continue;
    throw new VariantError(
      `The overlays or limits of variant "${view.name}" change which files ${view.nameOf(folder)} has, which Turbopack ` +
        `cannot honour in ${word}. Use import() with an expression, or run Next.js with --webpack.`,
    ).inFile(view.nameOf(file));
  }
}
