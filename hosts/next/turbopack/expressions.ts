// Turbopack lists folders itself, on the disk.
import path from 'node:path';
import { VariantError } from '../../../shared/errors';
import { fixedStartOf } from '../../../shared/files/globs';
import type { Edit } from '../../../shared/text/edits';
import {
  changesFolders,
  createLimits,
  expandCall,
  findCalls,
  Ledger,
  matchFiles,
  mayDiffer,
  restOf,
  type Expression,
  type FolderRules,
  type View,
} from '../../../variants';
import type { Load } from '../journal';
import { USE_RUN } from '../onDisk';

const MAY_LIST =
  /\b(?:import|require)\s*\(\s*(?:\/\*.*?\*\/\s*)*(?:`|['"][^'"\n]*['"]\s*\+)|\.(?:context|glob)\b/;

export function editsForExpressions(code: string, view: View, load: Load): Edit[] {
  if (!changesFolders(view) || !MAY_LIST.test(code)) return [];
  const ledger = new Ledger();
  const rules = { view, ledger, limits: createLimits(view.variant.limits ?? [], view.root) };
  const edits = findCalls(code, load.file).flatMap((call) => {
    const word = code.slice(call.callee!.start, call.callee!.end);
    if (word === 'require.context' || word === 'import.meta.glob')
      refuseListing(word, call, rules, load.file);
    if (word !== 'import' && word !== 'require') return [];
    return expandCall(rules, call, load.file, {
      wildcardAfter: () => '.*',
      load: (request) => `${word}(${request}${restOf(call, code)})`,
    });
  });
  for (const [index, names] of ledger.limits) for (const name of names) load.limited.push([index, name]);
  return edits;
}

function refuseListing(word: string, call: Expression, rules: FolderRules, file: string): void {
  const { view } = rules;
  const [first] = call.arguments as (Expression & { elements?: Expression[] })[];
  for (const { value } of first?.elements ?? (first ? [first] : [])) {
    if (typeof value !== 'string' || !value.startsWith('.')) continue;
    const folder = path.resolve(path.dirname(file), fixedStartOf(value));
    if (!mayDiffer(rules, folder) || !matchFiles(rules, folder, () => true).differs) continue;
    throw new VariantError(
      `The overlays or limits of variant "${view.name}" change which files ${view.nameOf(folder)} has, which Turbopack ` +
        `cannot honour in ${word}. Use import() with an expression, or run Next.js with --webpack. ${USE_RUN}`,
    ).inFile(view.nameOf(file));
  }
}
