// What a build takes without importing it.
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { decodeLeniently } from '../../shared/text/encoding';
import { isUsuallyShipped, type View } from '../../variants';
import { unlessFaulty } from '../imports/importers';
import type { Project } from '../project';

const BUNDLER_CONFIG = /(?:^|[\\/])(?:webpack|rspack|rsbuild|vite|rollup)\.[^\\/]*\b[cm]?[jt]s$/;
/** Frameworks make a route of each file in these. */
const ROUTES =
  /(?:^|\/)(?:pages|routes)\/|(?:^|\/)app\/(?:.+\/)?(?:page|_?layout|route|loading|error|not-found|template|default)\.\w+$/;
const AFTER_KEY =
  /\b(?:entry|input|template|from|patterns)\s*:\s*(?:\[[^\]]*|\{[^}]*|[\w.]+\([^)]*|['"`][^,\r\n]*)/g;
const STRINGS_IN_A_ROW = /(?:['"`][^'"`\s]{1,300}['"`]\s*,\s*){0,4}['"`][^'"`\s]{1,300}['"`]/g;

/** `named` are the paths in the bundler's configs. */
export const isLikelyCopied = (file: string, view: View, named: string[]): boolean =>
  named.some((folder) => folder !== view.root && isWithin(folder, file)) || isUsuallyShipped(file, view);

export const isLikelyRoute = (file: string, view: View): boolean => ROUTES.test(view.nameOf(file));

/** Entries, templates and what is copied. The configs are not run: they are searched for paths after such a key. */
export function pathsInBundlerConfigs(project: Project): string[] {
  const configs = project.baseFiles().filter((file) => BUNDLER_CONFIG.test(file));
  return configs.flatMap((config) => {
    const text = (unlessFaulty(() => decodeLeniently(project.disk.read(config))) ?? '').replace(
      /^\s*\/\/.*/gm,
      '',
    );
    return [...text.matchAll(AFTER_KEY)].flatMap(([value]) =>
      [...value.matchAll(STRINGS_IN_A_ROW)].flatMap(([strings]) => {
        const parts = strings.split(',').map((part) => part.trim().slice(1, -1));
        // A list of paths, or the parts of one in `path.join`.
        return [...parts, parts.join('/')].map((name) => path.resolve(project.root, name));
      }),
    );
  });
}
