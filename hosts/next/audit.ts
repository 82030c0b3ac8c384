// Describes to the engine what `next build` has written.
import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin, relativePath } from '../../shared/files/paths';
import { lazy } from '../../shared/libraries';
import { OwnFolder } from '../../shared/write';
import {
  asErrors,
  asWarnings,
  isDependency,
  loadFile,
  type BuildResult,
  type BuiltModule,
  type Diagnostic,
  type OutputFile,
} from '../../variants';
import { hasAdapter, type App } from './app';
import { COMPILED, deployedIn, listServerFiles } from './internals';
import { changeTo, namesBelow, namesInAnyLayer, USE_RUN } from './onDisk';
import { importsOf } from './turbopack/imports';

export const namesInBuild = (distDir: string): string[] =>
  deployedIn(distDir).flatMap((top) =>
    /\.|BUILD_ID/.test(top) ? top : namesBelow(path.join(distDir, top)).map((name) => `${top}/${name}`),
  );

const describeFile = ({ folder }: App, file: string): OutputFile => ({
  name: relativePath(folder, file),
  // A link may lead to a folder, or nowhere.
  content: lazy(() =>
    fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? fs.readFileSync(file) : Buffer.alloc(0),
  ),
});

/** For Turbopack. `loaded` are the files that went through our loader. On webpack, each compiler audits its own. */
export function auditCompiled(app: App, distDir: string, loaded: Set<string>): Diagnostic[] {
  const { build } = app;
  const { view } = build;
  /** Turbopack makes a module of an imported stylesheet. One that it did not, PostCSS has put in from the disk. */
  const inlinedIn = (file: string): string[] => {
    const found = new Set([file]);
    for (const importer of found)
      for (const { named } of importer.endsWith('.css') ? importsOf(app, importer, importer !== file) : [])
        if (named.endsWith('.css') && !isServed(named)) found.add(named);
    return [...found].slice(1);
  };
  const isServed = (file: string): boolean => loaded.has(file) || loaded.has(view.locate(file) || '');
  // The loader fails on a forbidden file, so such a one is what Turbopack's cache looked at again and did not use.
  const modules = [...loaded]
    .filter((file) => view.disk.isFile(file) && !view.forbids(file))
    .map((file): BuiltModule => ({
      file,
      isShipped: true,
      content: lazy(() => loadFile(view, file).source.content),
      reads: inlinedIn(file).map((one) => ({ file: one, tool: 'PostCSS', isIncluded: true })),
    }));
  const output = namesInBuild(distDir).map((name) => describeFile(app, path.join(distDir, name)));
  return build.finish({ modules, output, outputFolder: distDir }, { isPartial: true });
}

/** After it has compiled, Next.js runs the app and copies files. Code that reads the source tree then gets it as written. */
export function auditRendered(
  app: App,
  distDir: string,
  out: string | undefined,
  reads: string[],
): Diagnostic[] {
  const { build, config } = app;
  const { view } = build;
  const { pipeline, root } = view;
  const changeAt = (file: string): string | undefined => {
    const mayDiffer = !isDependency(file, root) || pipeline.mayChange(file) || pipeline.isForbidden(file);
    return mayDiffer && !isWithin(distDir, file) ? changeTo(file, view) : undefined;
  };
  const readRaw = reads
    .map((file) => view.absolute(file))
    .filter((file) => view.disk.isFile(file) && changeAt(file));
  const isCopied = config.output === 'standalone' || hasAdapter(config);
  const onServer = listServerFiles(distDir).flatMap((file) => {
    const change = changeAt(file);
    const isPackage = isDependency(file, root) && /\.[cm]?js$/.test(file);
    if (!change) return [];
    const reason = isPackage
      ? "the server runs it as it is installed. Take its package out of serverExternalPackages, and don't turn off bundlePagesRouterDependencies."
      : `Next.js deploys it as it is on disk, for the server to read. Import it instead, or list it in outputFileTracingExcludes. ${USE_RUN}`;
    const problem = new VariantError(`Variant "${view.name}" ${change}, but ${reason}`).inFile(
      view.nameOf(file),
    );
    return (isCopied || isPackage || view.forbids(file) ? asErrors : asWarnings)('unserved-file', problem);
  });

  const names = namesInBuild(distDir);
  const describe = (some: string[]): OutputFile[] =>
    some.map((name) => describeFile(app, path.join(distDir, name)));
  // The rest of an export is copied from the build folder.
  const publicFiles = describePublicFiles(app, out);
  const result: BuildResult = {
    modules: [],
    output: [...describe(names.filter((name) => !COMPILED.test(name))), ...publicFiles],
    outputFolder: out ?? distDir,
    served: publicFiles.map(({ source }) => source!),
    seen: readRaw.map((file) => [file, "the app's code"]),
    // What was compiled has passed the audit, so a page may hold any of its text.
    configured: describe(readRaw.length > 0 ? names.filter((name) => /^server\/.*\.js$/.test(name)) : []).map(
      (file) => file.content().toString(),
    ),
  };
  return [...onServer, ...build.finish(result, { isPartial: true })];
}

/** Also gives an export, which is in `out`, the variant's files. */
function describePublicFiles(app: App, out: string | undefined): OutputFile[] {
  const { view } = app.build;
  const top = path.join(app.folder, 'public');
  return namesInAnyLayer(top, view).flatMap((name) => {
    const file = path.join(top, name);
    const source =
      view.pipeline.overlays.suffixes.suffixesOf(file).length > 0
        ? false
        : view.locate(file, undefined, 'exact');
    if (out !== undefined && source === false) new OwnFolder(out).remove(name);
    if (out !== undefined && source && changeTo(file, view))
      new OwnFolder(out).write(name, { content: loadFile(view, source, { isCopied: true }).source.content });
    return source ? { ...describeFile(app, path.join(out ?? top, name)), source } : [];
  });
}
