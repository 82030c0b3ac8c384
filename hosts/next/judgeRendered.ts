// After it has compiled, Next.js runs the app and copies files. Code that reads the source tree then gets it as written.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import type { BuiltModule, Finding, OutputFile } from '../../variants/audit/build';
import type { View } from '../../variants/view';
import { isDependency } from '../../variants/view/pipeline';
import type { App } from './app';
import { changeTo } from './asOnDisk';
import { judge } from './judge';
import { describeFile, namesBelow, namesInBuild, readJson } from './output';
import { exportPublicFiles } from './publicFolder';

const COMPILED = /^(?:server|static)\/.*\.(?:js|css)$/;
const RENDERED =
  /^server\/(?:.*\.(?:html|rsc|body)|(?:pages|route-cache)\/(?!.*(?:\.nft|-manifest)\.json).*\.json)$/;

/** Also gives an export, which is in `out`, the variant's public files. */
export function judgeRendered(app: App, distDir: string, out: string | undefined): Finding[] {
  const view = app.view.snapshot();
  const names = namesInBuild(distDir);
  const describe = (name: string): OutputFile => describeFile(path.join(distDir, name), app.folder);
  // What was compiled has passed the audit, so a page may hold any of its text.
  const modules = names
    .filter((name) => COMPILED.test(name))
    .map((name): BuiltModule => ({ content: describe(name).content, isShipped: true }));
  const output = names.filter((name) => RENDERED.test(name)).map(describe);
  const opaque = names.filter((name) => !RENDERED.test(name) && !name.startsWith('static/')).map(describe);

  if (out !== undefined) {
    // The rest of an export is copied from the files above.
    for (const [name, source] of exportPublicFiles(view, app.folder, out))
      output.push({ ...describeFile(path.join(out, name), app.folder), source });
  } else {
    const top = path.join(app.folder, 'public');
    for (const source of namesBelow(top).map((name) => path.join(top, name)))
      output.push({ ...describeFile(source, app.folder), source });
  }
  const findings = judge(view, { modules, output, outputFolder: out ?? distDir }, opaque);
  return out === undefined ? [...judgeTraced(app, view, distDir, names), ...findings] : findings;
}

/** The files that Next.js lists for the server to read. `output: 'standalone'` and hosting platforms deploy them. */
function judgeTraced({ config }: App, view: View, distDir: string, names: string[]): Finding[] {
  const lists = names
    .filter((name) => /^server\/.*\.nft\.json$/.test(name))
    .map((name) => path.join(distDir, name));
  const traced = lists.flatMap((list) =>
    (readJson<{ files: string[] }>(list)?.files ?? []).map((name) => path.resolve(path.dirname(list), name)),
  );
  const isCopied =
    config.output === 'standalone' || Boolean(config.adapterPath ?? process.env.NEXT_ADAPTER_PATH);
  return [...new Set(traced)].sort().flatMap((file): Finding[] => {
    const isOurs = isWithin(view.root, file) && !isDependency(file, view.root);
    if (
      isWithin(distDir, file) ||
      !(isOurs || view.pipeline.mayBeReplaced(file) || view.pipeline.isForbidden(file))
    )
      return [];
    const change = changeTo(file, view);
    if (!change) return [];
    const problem = new VariantError(
      `Variant "${view.name}" ${change}, but Next.js deploys it as it is on disk, for the server to read. ` +
        'Import it instead of reading it, or list it in outputFileTracingExcludes.',
    ).inFile(view.nameOf(file));
    return [{ severity: isCopied || view.forbids(file) ? 'error' : 'warning', problem }];
  });
}
