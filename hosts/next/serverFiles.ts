// Next.js lists the files that each route reads when it runs. `output: 'standalone'` and hosting platforms deploy them.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { OwnFolder } from '../../shared/write';
import type { Diagnostic } from '../../variants/build/diagnostics';
import type { Replacement } from '../../variants/report';
import type { View } from '../../variants/view';
import { isDependency } from '../../variants/view/pipeline';
import type { App } from './app';
import { changeTo } from './asOnDisk';
import { namesBelow, readJson } from './output';

interface List {
  files: string[];
}

const listsIn = (distDir: string): string[] =>
  namesBelow(path.join(distDir, 'server'))
    .filter((name) => name.endsWith('.nft.json'))
    .map((name) => path.join(distDir, 'server', name));

/**
 * With webpack, Next.js follows imports again without the variant, and lists each original, as it is in no bundle.
 * One that a route does read is listed again when Next.js goes through the bundles.
 */
export function unlistReplaced(view: View, distDir: string, replacements: Replacement[]): void {
  const replaced = new Set(replacements.map(({ from }) => view.absolute(from)));
  for (const file of listsIn(distDir)) {
    const list = readJson<List>(file)!;
    const files = list.files.filter((name) => !replaced.has(path.resolve(path.dirname(file), name)));
    if (files.length < list.files.length)
      new OwnFolder(distDir).write(file, { content: JSON.stringify({ ...list, files }) });
  }
}

export function judgeServerFiles({ config }: App, view: View, distDir: string): Diagnostic[] {
  const { pipeline, root } = view;
  const listed = listsIn(distDir).flatMap((list) =>
    readJson<List>(list)!.files.map((name) => path.resolve(path.dirname(list), name)),
  );
  const isCopied =
    config.output === 'standalone' || Boolean(config.adapterPath ?? process.env.NEXT_ADAPTER_PATH);
  return [...new Set(listed)].sort().flatMap((file): Diagnostic[] => {
    const mayDiffer = !isDependency(file, root) || pipeline.mayBeReplaced(file) || pipeline.isForbidden(file);
    const change = mayDiffer && !isWithin(distDir, file) && changeTo(file, view);
    if (!change) return [];
    const problem = new VariantError(
      `Variant "${view.name}" ${change}, but Next.js deploys it as it is on disk, for the server to read. ` +
        'Import it instead of reading it, or list it in outputFileTracingExcludes.',
    ).inFile(view.nameOf(file));
    return [
      { code: 'unserved-file', severity: isCopied || view.forbids(file) ? 'error' : 'warning', problem },
    ];
  });
}
