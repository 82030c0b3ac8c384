import fs from 'node:fs';
import { digestOf } from '../../shared/files/fingerprint';
import { isWithin, relativePath } from '../../shared/files/paths';
import { getOrCreate } from '../../shared/objects';
import { listAbsentFiles } from '../../variants/build/absentFiles';
import { routesKeyOf } from '../../variants/imports/routeImport';
import type { VariantBuild } from '../../variants/build';
import { fileOf } from '../rollup/modules';
import { escapeGlob } from './scripts';
import type { VitestContext } from './types';

interface Project {
  root: string;
  absent: ReadonlySet<string>;
}

/** Each project of a run has a plugin of its own, and they share one report of coverage. */
const runs = new WeakMap<object, { excluded: string[]; projects: Project[] }>();

const globsOf = (files: string[], root: string): string[] =>
  files.map((file) => escapeGlob(relativePath(root, file)));

function leaveOutOfCoverage({ config }: VitestContext['vitest'], project: Project): void {
  const { excluded, projects } = getOrCreate(runs, config, () => ({
    excluded: config.coverage.exclude ?? [],
    projects: [],
  }));
  projects.push(project);
  const lackedByAll = [...new Set(projects.flatMap(({ absent }) => [...absent]))].filter((file) =>
    projects.every(({ root, absent }) => absent.has(file) || !isWithin(root, file)),
  );
  config.coverage.exclude = [...excluded, ...globsOf(lackedByAll, config.root)];
}

/** Leaves the files that the variant lacks out of the tests and of coverage, and keeps the module cache right. */
export function configureVitest(session: VariantBuild, context: VitestContext): void {
  const { project } = context;
  const absent = listAbsentFiles(session.view, session.config);
  project.config.exclude = [...project.config.exclude, ...globsOf(absent, project.config.root)];
  leaveOutOfCoverage(context.vitest, { root: session.view.root, absent: new Set(absent) });

  // The cache knows a module by its raw text, and holds where its imports led.
  (context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator)?.call(
    context,
    ({ id }) => {
      const { view } = session;
      const routes = routesKeyOf(view);
      if (routes === undefined) return false;
      const file = fileOf(id);
      // A key is worked out again only when the module's own file changes.
      if (file && view.pipeline.fileRuleFor(file)) return false;
      try {
        const content =
          file && fs.existsSync(file) ? view.run(file, { job: { warn: () => {} } }).content : '';
        return routes + digestOf(content);
      } catch {
        // Transforming the module will report it.
        return false;
      }
    },
  );
}
