import fs from 'node:fs';
import { digestOf } from '../../shared/files/fingerprint';
import { relativePath } from '../../shared/files/paths';
import { listAbsentFiles } from '../../variants/hosts/absentFiles';
import { routesKeyOf } from '../../variants/hosts/routeRequest';
import type { Session } from '../../variants/hosts/session';
import { fileOf } from '../rollup/modules';
import { escapeGlob } from './scripts';
import type { VitestContext } from './types';

/** Leaves the files that the variant lacks out of the tests and of coverage, and keeps the module cache right. */
export function configureVitest(session: Session, context: VitestContext): void {
  const { project, vitest } = context;
  const absent = listAbsentFiles(session.view);
  const globsFrom = (root: string): string[] => absent.map((file) => escapeGlob(relativePath(root, file)));
  project.config.exclude = [...project.config.exclude, ...globsFrom(project.config.root)];
  vitest.config.coverage.exclude = [
    ...(vitest.config.coverage.exclude ?? []),
    ...globsFrom(vitest.config.root),
  ];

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
