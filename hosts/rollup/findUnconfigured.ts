// Rolldown applies a tsconfig only to the files that it includes, and an overlay usually lies outside those.
import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { asWarnings, resolverOf, type Diagnostic, type VariantBuild } from '../../variants';

const CLASS = /\bclass\s[^;=()]*[{(]/;

/** The settings that change what code does, and that no framework's plugin sets by itself. */
const SETTINGS = [
  { name: 'experimentalDecorators', value: true, mattersTo: /(?:^|[{;(,])\s*@[\w$]/m },
  { name: 'useDefineForClassFields', value: false, mattersTo: CLASS },
] as const;

/** For each overlay, a file that would be compiled otherwise than its original. */
export function findUnconfigured(build: VariantBuild): Diagnostic[] {
  const { view } = build;
  const { overlays } = view.pipeline;
  const optionsOf = (file: string): Record<string, unknown> =>
    resolverOf(view).tsconfigIn(path.dirname(file)).optionsIncluding(file) ?? {};

  const problems = overlays.layers.flatMap(({ to }) => {
    for (const file of view.disk.files.list(to)) {
      const text =
        /(?<!\.d)\.[cm]?tsx?$/.test(file) && view.disk.isFile(file) ? view.disk.read(file).toString() : '';
      const lost = (CLASS.test(text) ? SETTINGS : []).find(
        ({ name, value, mattersTo }) =>
          mattersTo.test(text) &&
          optionsOf(overlays.originalOf(file))[name] === value &&
          !(name in optionsOf(file)),
      );
      if (!lost) continue;
      return new VariantError(
        `No tsconfig with ${lost.name} includes this file, so it is compiled without that, unlike its original. ` +
          `Add ${view.nameOf(to)} to the tsconfig's include, or build with \`variant-loaders run\`.`,
      ).inFile(view.nameOf(file));
    }
    return [];
  });
  return build.applyStrict(asWarnings('config', problems));
}
