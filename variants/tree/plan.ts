// Works out a whole tree, so that a mistake is known before anything is written.
import path from 'node:path';
import { relativePath } from '../../shared/files/paths';
import { Layout, type Entry } from './layout';
import { planFile, planText, type PlannedFile, type TreeRecord } from './planFile';
import type { Problem } from './problems';
import type { TreeOptions } from './project';
import type { TreeSources } from './sources';
import { planTreeConfig } from './treeConfig';

export interface TreePlan {
  /** By their paths from the top of the tree. */
  files: Map<string, PlannedFile>;
  problems: Problem[];
  /** What the tree lacks on purpose, each a sentence. */
  notes: string[];
}

export interface PlanHooks {
  /** An earlier record that still holds, which spares reading the file. */
  reuse?(name: string, entry: Entry): TreeRecord | undefined;
  /** Shows how far the work is. */
  track?(entries: Entry[]): Iterable<Entry>;
}

export function planTree(
  sources: TreeSources,
  options: TreeOptions,
  hooks: PlanHooks = {},
  layout = new Layout(sources),
): TreePlan {
  const files = new Map<string, PlannedFile>();
  const nameOf = (destination: string): string => relativePath(layout.top, destination);
  const needed = new Set<string>();
  for (let batch = layout.entries; batch.length > 0;) {
    const next: Entry[] = [];
    for (const entry of hooks.track?.(batch) ?? batch) {
      const name = nameOf(entry.destination);
      const record = hooks.reuse?.(name, entry);
      const planned = record ? { record } : planFile(entry, sources, layout, options);
      files.set(name, planned);
      for (const { destination, content } of planned.record.emptyModules ?? [])
        files.set(nameOf(destination), planText(content));
      for (const need of planned.record.needs ?? []) {
        for (const joining of needed.has(need) ? [] : layout.broughtInBy(need)) {
          needed.add(joining.file as string);
          next.push(joining);
        }
      }
    }
    batch = next;
  }

  const records = [...files.values()].map(({ record }) => record);
  const config = planTreeConfig(sources, layout, new Set(records.flatMap(({ uses }) => uses ?? [])));
  if (config.text !== undefined) files.set(nameOf(sources.project.configFile), planText(config.text));
  const unused = sources.configImports.filter((file) => layout.isOptional(file) && !needed.has(file));
  const leftOut = `Left out, as only the config imports them: ${unused.map((file) => sources.view.nameOf(file)).join(', ')}.`;
  return {
    files,
    problems: [
      ...sources.problems,
      ...findClashes(files),
      ...config.problems,
      ...records.flatMap(({ problems }) => problems ?? []),
    ],
    notes: [...config.notes, ...(unused.length > 0 && options.purpose === 'export' ? [leftOut] : [])],
  };
}

/** One layer may have a file where another has a folder. */
function findClashes(files: TreePlan['files']): Problem[] {
  const folders = new Set<string>(['.']);
  for (const name of files.keys())
    for (let one = path.posix.dirname(name); !folders.has(one); one = path.posix.dirname(one))
      folders.add(one);
  return [...folders].flatMap((name) => {
    const { file, digest } = files.get(name)?.record ?? {};
    const message = `${name} would be this file and also a folder of another layer. Rename one of them.`;
    return file && digest ? { severity: 'error' as const, file, message } : [];
  });
}
