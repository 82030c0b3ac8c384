import path from 'node:path';
import { toSlashes } from '../../shared/files/paths';
import { toList } from '../../shared/objects';
import { escapeRegExp } from '../../shared/text/escape';
import { TREES_FOLDER } from '../../variants';
import { findInJest, findModule, loadPreset, withRootDir, writeCall } from './modules';
import type { Opened } from './open';
import type { Config, Project, TransformerOptions } from './types';

type TransformEntry = NonNullable<Config['transform']>[string];

export const TRANSFORMER = path.join(__dirname, 'transformer.js');

// Jest's defaults, which it drops when a config has the key.
const TRANSFORM = { '\\.[jt]sx?$': 'babel-jest' };
const IGNORED = ['/node_modules/'];
const UNTRANSFORMED = [...IGNORED, '\\.pnp\\.[^\\/]+$'];

/** A project that has a variant already keeps it. */
export function wrapProject(config: Config, rootDir: string, open: () => Opened): Config {
  if (Object.values(config.transform ?? {}).some(([file]) => file === TRANSFORMER)) return config;
  const { view, ref, setupFiles, absent, replacements } = open();
  const preset = loadPreset(config.preset, rootDir);
  const given = { ...preset, ...config };
  const find = (key: 'resolver' | 'dependencyExtractor'): string | undefined =>
    given[key] ? findModule(given[key], rootDir, key) : undefined;
  const project: Project = {
    ref,
    resolver: find('resolver'),
    dependencyExtractor: find('dependencyExtractor'),
    mapper: merge(config.moduleNameMapper, preset.moduleNameMapper).map(([pattern, targets]) => [
      pattern,
      toList(targets).map((target) => withRootDir(target, rootDir)),
    ]),
    untransformed: (given.transformIgnorePatterns ?? UNTRANSFORMED).map((pattern) =>
      pattern.replaceAll('<rootDir>', toSlashes(rootDir)),
    ),
  };

  const wrap = (entry?: TransformEntry): TransformEntry => {
    const [name, options = {}] = typeof entry === 'string' ? [entry] : (entry ?? []);
    const file =
      name && (name === 'babel-jest' ? findInJest(name, rootDir) : findModule(name, rootDir, 'transform'));
    return [
      TRANSFORMER,
      {
        project,
        replacements,
        ...(file && { inner: { file, options: options as object } }),
      } satisfies TransformerOptions,
    ];
  };
  const transforms = merge<TransformEntry>(given.transform ? config.transform : TRANSFORM, preset.transform);
  const transform = Object.fromEntries(transforms.map(([pattern, entry]) => [pattern, wrap(entry)]));
  // Last, for JSON and for projects that transform nothing.
  transform['.'] ??= wrap();

  const ignored =
    absent.length === 0 ? [] : [`^(?:${absent.map((file) => escapeRegExp(toSlashes(file))).join('|')})$`];
  return {
    ...config,
    transform,
    resolver: writeCall(view.root, 'resolver.js', project),
    dependencyExtractor: writeCall(view.root, 'dependencyExtractor.js', project),
    setupFiles: [...setupFiles, ...(config.setupFiles ?? [])],
    // The trees of `run` hold a copy of each test and each package.json.
    modulePathIgnorePatterns: [
      ...(config.modulePathIgnorePatterns ?? []),
      ...new Set(
        [rootDir, view.root].map(
          (folder) => `^${escapeRegExp(toSlashes(folder))}/(?:.*/)?${escapeRegExp(TREES_FOLDER)}/`,
        ),
      ),
    ],
    testPathIgnorePatterns: [...(given.testPathIgnorePatterns ?? IGNORED), ...ignored],
    coveragePathIgnorePatterns: [...(given.coveragePathIgnorePatterns ?? IGNORED), ...ignored],
  };
}

/** As Jest does: the config's own patterns come first, and win. */
const merge = <Value>(own?: Record<string, Value>, preset?: Record<string, Value>): [string, Value][] =>
  Object.entries({ ...own, ...preset, ...own });
