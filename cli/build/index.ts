import v8 from 'node:v8';
import { chooseVariants } from '../chooseVariants';
import { EXIT, type ExitCode } from '../exitCodes';
import type { Project } from '../project';
import { findWebpackConfig, loadWebpack } from './config/webpackConfig';
import { Interrupt } from './interrupt';
import type { BuildOptions, Setup } from './options';
import { Reporter } from './reporter';
import { BuildRun } from './buildRun';

export async function build(project: Project, names: string[], options: BuildOptions): Promise<ExitCode> {
  const variants = chooseVariants(project, names, options);
  const setup: Setup = {
    webpackConfig: findWebpackConfig(options.webpackConfig),
    mode: options.mode,
    env: options.env,
    fallback: { config: project.configFile, context: project.root },
  };
  if (variants.length === 0) return EXIT.ok;

  // V8 lets the heap grow to four times what is in use, and finished variants would fill it. This makes it three.
  if (variants.length > 1) v8.setFlagsFromString('--heap-growing-percent=200');

  const reporter = new Reporter(variants);
  loadWebpack(setup);
  const run = new BuildRun(setup);
  await run.plan(variants, options);

  const interrupt = new Interrupt();
  const { signal } = interrupt;
  let exitCode: ExitCode = EXIT.ok;
  for (const variant of variants) {
    if (signal.aborted) break;
    const start = performance.now();
    const onProgress = (modules: number): void => reporter.progress(variant, modules);
    onProgress(0);
    const result = await run.build(variant, { signal, onProgress });
    reporter.add(variant, result, performance.now() - start);
    if (result.status !== 'built') exitCode = EXIT.findings;
  }
  reporter.finish();
  interrupt.end();
  return exitCode;
}
