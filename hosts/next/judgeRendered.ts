// After it has compiled, Next.js runs the app and copies files. Code that reads the source tree then gets it as written.
import path from 'node:path';
import type { BuiltModule, OutputFile } from '../../variants/audit/buildResult';
import type { Diagnostic } from '../../variants/build/diagnostics';
import type { App } from './app';
import { judge } from './judge';
import { describeFile, namesBelow, namesInBuild } from './output';
import { exportPublicFiles } from './publicFolder';
import { judgeServerFiles } from './serverFiles';

const COMPILED = /^(?:server|static)\/.*\.(?:js|css)$/;
const RENDERED =
  /^server\/(?:.*\.(?:html|rsc|body)|(?:pages|route-cache)\/(?!.*(?:\.nft|-manifest)\.json).*\.json)$/;

/** Also gives an export, which is in `out`, the variant's public files. */
export function judgeRendered(app: App, distDir: string, out: string | undefined): Diagnostic[] {
  const view = app.view.snapshot();
  const names = namesInBuild(distDir);
  const describe = (name: string): OutputFile => describeFile(path.join(distDir, name), app.folder);
  // What was compiled has passed the audit, so a page may hold any of its text.
  const modules = names
    .filter((name) => COMPILED.test(name))
    .map(describe)
    .map((file): BuiltModule => ({ content: () => file.content(), isShipped: true }));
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
  return out === undefined ? [...judgeServerFiles(app, view, distDir), ...findings] : findings;
}
