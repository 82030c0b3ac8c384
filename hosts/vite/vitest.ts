import fs from 'node:fs';
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { digestOf } from '../../shared/files/fingerprint';
import { isWithin, relativePath, toSlashes } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import {
  listAbsentFiles,
  listFiles,
  routesKeyOf,
  TREES_FOLDER,
  type VariantBuild,
  type View,
} from '../../variants';
import { fileOf, NAME } from '../rollup/modules';
import { escapeGlob } from './scripts';
import type { Vitest } from './types';

interface Project {
  root: string;
  absent: ReadonlySet<string>;
}

/** Each project of a run has a plugin of its own, and they share one report of coverage. */
const runs = new WeakMap<object, { excluded: string[]; projects: Project[] }>();

function leaveOutOfCoverage({ config }: Vitest.Vitest, project: Project): void {
  const { excluded, projects } = getOrCreate(runs, config, () => ({
    excluded: config.coverage.exclude ?? [],
    projects: [],
  }));
  projects.push(project);
  const lackedByAll = [...new Set(projects.flatMap(({ absent }) => [...absent]))].filter((file) =>
    projects.every(({ root, absent }) => absent.has(file) || !isWithin(root, file)),
  );
  // Coverage looks for a glob anywhere in a path, so these are absolute, and say where they end.
  const globOf = (file: string): string => escapeGlob(toSlashes(file));
  const trees = projects.map(({ root }) => `${globOf(path.join(root, TREES_FOLDER))}/**`);
  config.coverage.exclude = [...excluded, ...trees, ...lackedByAll.map((file) => `${globOf(file)}(?![^/])`)];
}

/** Leaves the files that the variant lacks out of the tests and of coverage, and keeps the module cache right. */
export function configureVitest(build: VariantBuild, context: Vitest.VitestPluginContext): void {
  const { project } = context;
  const absent = listAbsentFiles(build.view, build.config);
  const globs = absent.map((file) => escapeGlob(relativePath(project.config.root, file)));
  project.config.exclude = [...project.config.exclude, `**/${TREES_FOLDER}/**`, ...globs];
  leaveOutOfCoverage(context.vitest, { root: build.view.root, absent: new Set(absent) });

  // The cache knows a module by its raw text, and holds where its imports led.
  const { experimental_defineCacheKeyGenerator: experimental } = context;
  (
    (context as { defineCacheKeyGenerator?: typeof experimental }).defineCacheKeyGenerator ?? experimental
  )?.call(context, ({ id }) => {
    const { view } = build;
    const routes = routesKeyOf(view);
    if (routes === undefined) return false;
    const file = fileOf(id);
    // A key is worked out again only when the module's own file changes.
    if (file && view.pipeline.fileRuleFor(file)) return false;
    try {
      const content = file && fs.existsSync(file) ? view.run(file, { job: { warn: () => {} } }).content : '';
      return routes + digestOf(content);
    } catch {
      // Transforming the module will report it.
      return false;
    }
  });
}

/** A project has the root config's plugins only if it extends that. Without ours, it would run every branch. */
export function requirePluginInProjects(view: View, { projects }: Vitest.Vitest): void {
  const isChanged = (file: string): boolean =>
    view.forbids(file) ||
    (view.pipeline.mayChange(file) &&
      (view.locate(file) !== file ||
        view.observe({ warning: () => {} }, () => view.transform(view.disk.read(file), file)) !== undefined));
  for (const { name, config, vite } of projects) {
    if (vite.config.plugins.some((plugin) => plugin.name === NAME)) continue;
    const changed = listFiles(view.absolute(config.root)).find(isChanged);
    if (changed === undefined) continue;
    throw new VariantError(
      `Vitest's project "${name}" lacks the variant plugin, so it would get ${view.nameOf(changed)} as it is on disk. ` +
        `Give the project extends: true or a variant() of its own, or use \`variant-loaders run ${view.name} -- vitest\`.`,
    );
  }
}
