import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { invalidOptions } from '../../shared/options/validateOptions';
import { OwnFolder } from '../../shared/write';
import {
  asErrors,
  asWarnings,
  commonTo,
  describeChain,
  errorsAmong,
  joinReports,
  listPublicFiles,
  removeReport,
  throwAll,
  writeReport,
  type Diagnostic,
} from '../../variants';
import { warn, type App } from './app';
import { auditCompiled, auditRendered, namesInBuild } from './audit';
import {
  deployedIn,
  exportFolderOf,
  forgetOtherVariantsData,
  listServerFiles,
  noteReadsOfWorkers,
  onlyRenders,
  usesTurbopack,
} from './internals';
import { startJournal, takeJournal, type Entry, type Load } from './journal';
import { importsOf } from './turbopack/imports';

/** Audits `next build`, and deletes the output of one that fails. */
export class ProductionBuild {
  private distDir: string | undefined;
  private hasPassed = false;
  private isListening = false;
  private readonly told = new Set<string>();

  constructor(private readonly app: () => App) {
    if (!startJournal()) return;
    this.listenForExit();
    if (onlyRenders()) noteReadsOfWorkers();
  }

  afterCompile({ distDir, projectDir }: { distDir: string; projectDir: string }): void {
    this.distDir = distDir;
    this.listenForExit();
    const app = this.app();
    const { build, config, folder, reportFile } = app;
    const journal = takeJournal();
    requireServed(app, projectDir, journal.length);

    build.refresh();
    const { view, ledger } = build;
    const loads = loadsIn(journal, app);
    for (const load of loads) {
      build.keep(load);
      for (const effect of load.effects) ledger.add(effect);
      for (const [index, name] of load.limited) ledger.addLimited(index, name);
    }
    for (const { file } of config.output === 'export'
      ? listPublicFiles(view, path.join(folder, 'public'))
      : [])
      if (view.pipeline.mayChange(file) || view.pipeline.overlays.standsIn(file))
        build.load(file, { isCopied: true });

    const unused = [
      build.findUnused().map(({ problem }) => problem.message),
      ...journal.flatMap(({ unused }) => (unused ? [unused] : [])),
    ];
    this.settle([
      ...(loads.length > 0 ? auditCompiled(app, distDir, new Set(loads.map(({ file }) => file))) : []),
      // With --debug-prerender there is no journal to tell by.
      ...asWarnings('unused', journal.length > 0 ? commonTo(unused) : []),
      ...asErrors('config', findShippedReport(app, distDir)),
    ]);
    this.hasPassed = true;
    forgetOtherVariantsData(distDir, view.key);
    const report = joinReports([build.report(), ...journal.flatMap((entry) => entry.report ?? [])]);
    // With webpack, Next.js follows imports again without the variant, and lists each original, as it is in no bundle.
    // One that a route does read is listed again when Next.js goes through the bundles.
    const replaced = new Set(report.modules.map(({ from }) => view.absolute(from)));
    if (!usesTurbopack()) listServerFiles(distDir, (file) => replaced.has(file));
    if (reportFile && journal.length > 0) writeReport(reportFile, report);
  }

  /** Next.js has no hook for a failure, nor one that runs after it has rendered, exported and copied. */
  private listenForExit(): void {
    if (this.isListening) return;
    this.isListening = true;
    process.once('exit', (code) => {
      const journal = takeJournal();
      if (code === 0 && (this.hasPassed || onlyRenders())) return this.afterRender(journal);
      if (code === 0 || this.hasPassed || (this.distDir === undefined && journal.length === 0)) return;
      this.discard();
      explainForbidden(this.app(), loadsIn(journal, this.app()));
    });
  }

  private afterRender(journal: Entry[]): void {
    const app = this.app();
    const { config, folder, reportFile } = app;
    const out =
      config.output === 'export' ? exportFolderOf(folder, this.findDistDir(), config.distDir) : undefined;
    try {
      this.settle(
        auditRendered(
          app,
          this.findDistDir(),
          out,
          journal.flatMap(({ read }) => read ?? []),
        ),
      );
    } catch (error) {
      process.exitCode = 1;
      console.error(error instanceof VariantError ? error.message : error);
      this.discard();
      // Next.js has emptied it as the export began.
      if (out) new OwnFolder(out).remove('.');
      if (reportFile) removeReport(reportFile);
      console.error('\nThe build has failed, and its output was deleted.');
    }
  }

  /** In an export, the config's `distDir` names the export's folder. */
  private findDistDir(): string {
    const { folder, config } = this.app();
    return this.distDir ?? path.join(folder, (config.output !== 'export' && config.distDir) || '.next');
  }

  /** Next.js empties the folder as a build starts, unless `cleanDistDir` is off. Then what is older is not ours. */
  private discard(): void {
    const folder = new OwnFolder(this.findDistDir());
    const isNew = (name: string): boolean =>
      fs.lstatSync(path.join(folder.path, name)).ctimeMs >= performance.timeOrigin;
    const names =
      this.app().config.cleanDistDir === false
        ? namesInBuild(folder.path).filter(isNew)
        : deployedIn(folder.path);
    for (const name of names) folder.remove(name);
  }

  private settle(diagnostics: Diagnostic[]): void {
    const warnOnce = (message: string): void => {
      if (!this.told.has(message)) warn(message);
      this.told.add(message);
    };
    throwAll(errorsAmong(this.app().build.applyStrict(diagnostics), warnOnce));
  }
}

const loadsIn = (journal: Entry[], { view }: App): Load[] =>
  journal.flatMap(({ load }) => (load?.key === view.key ? load : []));

/** For a build that failed: how each forbidden file was reached, which Turbopack's loader could not know. */
function explainForbidden(app: App, loads: Load[]): void {
  const { view } = app.build;
  const files = [...new Set(loads.map(({ file }) => file))].filter(view.disk.isFile);
  const forbidden = files.filter((file) => view.forbids(file));
  const imports = (forbidden.length > 0 ? files : []).map(
    (file) => [file, importsOf(app, file).map((one) => one.file)] as const,
  );
  const importersOf = (file: string): string[] =>
    imports.flatMap(([importer, targets]) => (importer !== file && targets.includes(file) ? importer : []));
  for (const file of forbidden.filter((one) => importersOf(one).length > 0))
    console.error(
      `${view.nameOf(file)} is forbidden.\n  ${describeChain(file, importersOf, (one) => view.nameOf(one))}`,
    );
}

function requireServed({ folder, view }: App, projectDir: string, entries: number): void {
  if (fs.realpathSync(projectDir) !== folder)
    throw new VariantError(
      `withVariant took ${folder} for the app, which is in ${projectDir}. Run next build there.`,
    );
  // With --debug-prerender, Next.js compiles as for the dev server, of which no journal is kept.
  if (entries > 0 || process.env.NODE_ENV === 'development') return;
  throw new VariantError(
    `Next.js compiled nothing through variant "${view.name}": something replaced the settings that withVariant added. ` +
      'Make withVariant the outermost call in the Next.js config.',
  );
}

function findShippedReport({ reportFile, folder, config }: App, distDir: string): VariantError | undefined {
  const folders = ['public', ...(config.output === 'export' ? [config.distDir ?? 'out'] : [])];
  const ships = [distDir, ...folders.map((name) => path.join(folder, name))].some(
    (one) => reportFile && isWithin(one, reportFile),
  );
  return ships
    ? invalidOptions('withVariant', 'report is inside a folder that is deployed. Put it elsewhere.')
    : undefined;
}
