import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { isWithin } from '../../shared/files/paths';
import { invalidOptions } from '../../shared/options/validateOptions';
import { OwnFolder } from '../../shared/write';
import { asErrors, asWarnings, type Diagnostic } from '../../variants/build/diagnostics';
import { unlessAbsent } from '../../variants/files/disk';
import { throwAll } from '../../variants/build/diagnostics';
import { commonTo, joinReports } from '../../variants/build/severalCompilers';
import { removeReport, writeReport } from '../../variants/report';
import { warn, type App } from './app';
import { startJournal, takeJournal, tracesIn } from './journal';
import { judgeRendered } from './judgeRendered';
import { discardBuild, readJson } from './output';
import { tracePublicFiles } from './publicFolder';
import { unlistReplaced } from './serverFiles';
import { partOf, type Part } from './traces';
import { explainForbidden } from './turbopack/forbidden';
import { judgeCompiled } from './turbopack/judgeCompiled';
import type { CompileDetails } from './types';

/** Judges `next build`, and deletes the output of one that fails. */
export class ProductionBuild {
  private distDir: string | undefined;
  private hasPassed = false;
  private isListening = false;
  private readonly told = new Set<string>();

  constructor(private readonly app: () => App) {
    if (startJournal()) this.listenForExit();
  }

  async afterCompile({ distDir, projectDir }: CompileDetails): Promise<void> {
    this.distDir = distDir;
    this.listenForExit();
    const app = this.app();
    const view = app.view.snapshot();
    const journal = takeJournal();
    requireServed(app, projectDir, journal.length);

    const traces = tracesIn(journal, view.key);
    const parts: Partial<Part>[] = journal.flatMap(({ part }) => part ?? []);
    if (traces.length > 0) parts.push(partOf(view, traces));
    if (app.config.output === 'export') parts.push(partOf(view, tracePublicFiles(view, app.folder)));
    const unused = commonTo(parts.flatMap(({ unused }) => (unused ? [unused] : [])));
    this.settle([
      ...(traces.length > 0 ? judgeCompiled(app, view, distDir, traces) : []),
      ...asWarnings('unused', unused),
      ...asErrors('config', findShippedReport(app, distDir)),
    ]);
    this.hasPassed = true;
    forgetOtherVariantsData(distDir, view.key);
    const reports = parts.flatMap(({ report }) => report ?? []);
    if (!process.env.TURBOPACK)
      unlistReplaced(
        view,
        distDir,
        reports.flatMap(({ modules }) => modules),
      );
    if (app.reportFile && reports.length > 0) writeReport(app.reportFile, joinReports(reports));
  }

  /** Next.js has no hook for a failure, nor one that runs after it has rendered, exported and copied. */
  private listenForExit(): void {
    if (this.isListening) return;
    this.isListening = true;
    process.once('exit', (code) => {
      const journal = takeJournal();
      // `next build --experimental-build-mode generate` renders what an earlier command compiled.
      const onlyRenders = process.argv.some((word) => /^(?:--experimental-build-mode=)?generate$/.test(word));
      if (code === 0 && (this.hasPassed || onlyRenders)) return this.afterRender();
      if (code === 0 || this.hasPassed || (this.distDir === undefined && journal.length === 0)) return;
      this.discard(this.distDir ?? distDirOf(this.app()));
      const { view } = this.app();
      for (const line of explainForbidden(view, tracesIn(journal, view.key))) console.error(line);
    });
  }

  private afterRender(): void {
    const app = this.app();
    const distDir = this.distDir ?? distDirOf(app);
    const out = exportFolderOf(app, distDir);
    try {
      this.settle(judgeRendered(app, distDir, out));
    } catch (error) {
      process.exitCode = 1;
      console.error(error instanceof VariantError ? error.message : error);
      this.discard(distDir);
      if (out) new OwnFolder(out).remove('.');
      if (app.reportFile) removeReport(app.reportFile);
      console.error('\nThe build has failed, and its output was deleted.');
    }
  }

  private discard(distDir: string): void {
    discardBuild(distDir, this.app().config.cleanDistDir === false ? performance.timeOrigin : undefined);
  }

  private settle(findings: Diagnostic[]): void {
    const isError = ({ severity }: Diagnostic): boolean =>
      severity === 'error' || this.app().view.variant.strict === true;
    for (const { problem } of findings.filter((finding) => !isError(finding))) {
      if (!this.told.has(problem.message)) warn(problem.message);
      this.told.add(problem.message);
    }
    throwAll(findings.filter(isError).map(({ problem }) => problem));
  }
}

/** In an export, `distDir` names the export's folder. */
const distDirOf = ({ folder, config }: App): string =>
  path.join(folder, (config.output !== 'export' && config.distDir) || '.next');

/** Next.js leaves this note only after an export, which it starts by emptying the folder. */
function exportFolderOf({ folder, config }: App, distDir: string): string | undefined {
  if (config.output !== 'export') return undefined;
  const note = readJson<{ outDirectory: string }>(path.join(distDir, 'export-detail.json'));
  return note && path.resolve(folder, note.outDirectory);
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

/** Next.js keeps the results of `unstable_cache` from build to build, and would render another variant's into pages. */
function forgetOtherVariantsData(distDir: string, key: string): void {
  const cache = new OwnFolder(path.join(distDir, 'cache'));
  if (unlessAbsent(() => fs.readFileSync(path.join(cache.path, 'variant-key'), 'utf8')) === key) return;
  cache.remove('fetch-cache');
  cache.write('variant-key', { content: key });
}
