// The tree of `run`, kept equal to the variant. Only what changed is read again, and only what differs is written.
import path from 'node:path';
import { messageOf, VariantError } from '../../shared/errors';
import { digestOf, fingerprintOf } from '../../shared/files/fingerprint';
import { displayPath } from '../../shared/files/paths';
import { WORKSPACE_FILE } from '../imports/workspace';
import { searchTree, type Search } from './guard';
import { Layout, type Entry } from './layout';
import { linkPackages } from './linkPackages';
import { planTree, type PlanHooks, type TreePlan } from './plan';
import type { TreeRecord } from './planFile';
import { isError, type Problem } from './problems';
import type { TreeOptions, TreeProject } from './project';
import { isManifest, listSources, type Sources } from './sources';
import { stampOf, statOf } from './stamps';
import { TreeFolder, type Change, type TreeState } from './treeFolder';

export interface TreeReport {
  /** All that hold now, new or not. */
  problems: Problem[];
  notes: string[];
}

type Keys = Pick<TreeState, 'layoutKey' | 'filesKey'>;

const OPTIONS: TreeOptions = { purpose: 'run', keepLines: true };
const LOCK_FILE = /^(?:package-lock\.json|pnpm-lock\.yaml|yarn\.lock|bun\.lockb?)$/;

/** A change of such a file can change the place or the imports of any other. */
const shapesTree = (file: string): boolean =>
  isManifest(file) ||
  LOCK_FILE.test(path.basename(file)) ||
  ['.gitignore', WORKSPACE_FILE].includes(path.basename(file));

export class WorkingTree<Project extends TreeProject = TreeProject> {
  sources: Sources<Project>;
  /** The variant's settings changed while the command ran, so what that wrote may be of either. */
  isMixed = false;
  /** Each source file that the tree depends on, and the folders above them. */
  known = new Set<string>();
  private layout: Layout;
  private readonly disk: TreeFolder;
  private state!: TreeState;
  private problems: Problem[] = [];
  private packageProblems: Problem[] = [];
  private packageFolders: string[] = [];

  constructor(
    project: Project,
    private readonly variant: string,
  ) {
    this.sources = listSources(project, variant, OPTIONS);
    this.layout = new Layout(this.sources);
    this.disk = new TreeFolder(project.root, variant);
    if (this.sources.scope.isPlugAndPlay)
      throw new VariantError(
        "Yarn's Plug'n'Play would lead from the tree back to the workspace's raw source. Set nodeLinker: node-modules in .yarnrc.yml.",
      );
  }

  get folder(): string {
    return this.disk.own.path;
  }

  /** Where the tree has a path of the source. */
  placeOf(file: string): string {
    return path.join(this.folder, path.relative(this.layout.top, file));
  }

  /** Brings the tree up to date, unless `refuses` the problems. Only the holder of the claim may call it. */
  open(refuses: (problems: Problem[]) => boolean, track?: PlanHooks['track']): TreeReport {
    this.state = this.writing(() => this.disk.open(this.key));
    const keys = this.keys;
    const isFresh = this.freshnessUnder(keys);
    const plan = this.plan(
      (record) => !record.isVolatile && record.dependsOn !== 'function' && isFresh(record),
      track,
    );
    if (refuses(plan.problems)) return this.report(plan.problems);
    this.apply(plan, keys);
    this.writing(() => this.disk.store(this.state));
    return this.report([...this.problems, ...this.search('before')], plan.notes);
  }

  /** Follows changes of the source. `project` is given if the config was loaded again. */
  update(changed: ReadonlySet<string>, project?: Project): TreeReport {
    const isEdit = (file: string): boolean =>
      this.known.has(file) && !shapesTree(file) && statOf(file, 'lstatSync')?.isFile() === true;
    if (!project && [...changed].every(isEdit)) {
      this.apply(this.plan(({ inputs }) => Object.keys(inputs).every((file) => !changed.has(file))));
      return this.report(this.problems);
    }
    const before = this.key;
    this.sources = listSources(
      project ?? this.sources.project,
      this.variant,
      OPTIONS,
      this.sources.configImports,
    );
    this.layout = new Layout(this.sources);
    const hasNewSettings = this.key !== before;
    if (hasNewSettings) {
      this.isMixed = true;
      this.state = { key: '', records: {}, searched: {} };
      this.writing(() => this.disk.store(this.state));
    }
    const keys = this.keys;
    this.apply(this.plan(this.freshnessUnder(keys)), keys, !hasNewSettings);
    const note = `The settings of ${this.variant} have changed, and the tree follows. Restart the command, so that it forgets the old ones.`;
    return this.report(this.problems, hasNewSettings ? [note] : []);
  }

  /** Judges what the command did. */
  close(): TreeReport {
    const edited = this.disk.findEdited();
    const problems = [...this.problems, ...this.search('after', new Set(edited))];
    this.writing(() => this.disk.store(this.state));
    const notes = edited.map(
      (name) =>
        `${displayPath(path.join(this.folder, name))} was edited in the tree. The next run saves it aside, and writes it anew.`,
    );
    return this.report(problems, notes);
  }

  private get key(): string {
    return `${this.sources.view.key} ${this.layout.top}`;
  }

  private get keys(): Keys {
    const { files, view } = this.sources;
    const shapes = files.filter(shapesTree).map((file) => file + stampOf(file));
    return {
      layoutKey: digestOf([this.layout.key, fingerprintOf(view.pipeline.knownValues), ...shapes].join('\0')),
      filesKey: digestOf(files.join('\0')),
    };
  }

  private freshnessUnder({ layoutKey, filesKey }: Keys): (record: TreeRecord) => boolean {
    const { state } = this;
    return ({ inputs, dependsOn }) =>
      layoutKey === state.layoutKey &&
      (!dependsOn || filesKey === state.filesKey) &&
      Object.entries(inputs).every(([file, stamp]) => stampOf(file) === stamp);
  }

  private plan(isFresh: (record: TreeRecord) => boolean, track?: PlanHooks['track']): TreePlan {
    const { records } = this.state;
    const reuse = (name: string, { file }: Entry): TreeRecord | undefined => {
      const record = Object.hasOwn(records, name) ? records[name] : undefined;
      const isWritten = record?.digest === undefined || record.digest === this.disk.digestOf(name);
      return record?.file === file && isWritten && isFresh(record) ? record : undefined;
    };
    return planTree(this.sources, OPTIONS, { reuse, track }, this.layout);
  }

  /** `keys` are given if files may have come or gone. A file with a mistake keeps its last good text. */
  private apply({ files, problems }: TreePlan, keys?: Keys, keepsLastGood = true): void {
    const changes: Change[] = [];
    for (const [name, { record, content }] of files) {
      const { digest, inputs } = record;
      if (content && digest !== this.disk.digestOf(name)) changes.push({ name, digest: digest!, content });
      if (!keys && content) for (const input of Object.keys(inputs)) this.remember(input);
    }
    const isWanted = (name: string): boolean => {
      const record = files.get(name)?.record;
      return record?.digest !== undefined || (keepsLastGood && record?.problems?.some(isError) === true);
    };
    this.writing(() => this.disk.apply(changes, isWanted));
    // Without a prototype, as a file may be called `__proto__`.
    const records = Object.create(null) as TreeState['records'];
    for (const [name, { record }] of files) records[name] = record;
    this.state = { ...this.state, ...keys, records };
    if (keys) this.afterListing(files);
    this.problems = [...problems, ...this.packageProblems];
  }

  private afterListing(files: TreePlan['files']): void {
    const { sources, layout } = this;
    this.known = new Set([layout.top]);
    for (const file of [...sources.files, sources.project.configFile]) this.remember(file);
    for (const { record } of files.values()) for (const input in record.inputs) this.remember(input);

    const manifests = [...files.keys()].filter((name) => /(?:^|\/)package\.json$/.test(name));
    const folders = manifests.map((name) => path.dirname(path.join(layout.top, name)));
    this.packageFolders = [...new Set([layout.top, sources.project.root, ...folders])];
    this.writing(() => this.disk.own.makeFolder(this.placeOf(sources.project.root)));
    this.packageProblems = this.writing(() => linkPackages(this.packageFolders, this.disk.own, sources));
  }

  private remember(file: string): void {
    for (let one = file; !this.known.has(one); one = path.dirname(one)) this.known.add(one);
  }

  /** Installed packages and their caches are not the command's output. */
  private search(moment: Search['moment'], edited = new Set<string>()): Problem[] {
    const installed = new Set(
      this.packageFolders.map((folder) => this.placeOf(path.join(folder, 'node_modules'))),
    );
    const skips = (name: string): boolean =>
      this.disk.isOurs(name) ? !edited.has(name) : installed.has(path.join(this.folder, name));
    const { problems, searched } = searchTree(this.sources.view, {
      folder: this.folder,
      skips,
      searched: this.state.searched,
      moment,
    });
    this.state.searched = searched;
    return problems;
  }

  private report(problems: Problem[], notes: string[] = []): TreeReport {
    return { problems, notes: [...this.disk.notes.splice(0), ...notes] };
  }

  private writing<T>(write: () => T): T {
    try {
      return write();
    } catch (error) {
      if (!(error instanceof Error && 'syscall' in error)) throw error;
      const remedy = 'code' in error && error.code === 'ENOSPC' ? 'Free some space' : 'Check its permissions';
      throw new VariantError(
        `${displayPath(this.folder)} cannot be written (${messageOf(error)}). ${remedy}, and run again.`,
      );
    }
  }
}
