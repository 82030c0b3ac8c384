// The tree of `run`, kept equal to the variant. Only what changed is read again, and only what differs is written.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf, VariantError } from '../../shared/errors';
import { displayPath } from '../../shared/files/paths';
import { isForOneRun, isFresh, keysOf, shapesTree, sourcesKeyOf, type Keys } from './freshness';
import { searchTree, type Search } from './guard';
import { Layout, type Entry } from './layout';
import { linkPackages } from './linkPackages';
import { planTree, type PlanHooks, type TreePlan } from './plan';
import type { TreeRecord } from './planFile';
import { isError, type Problem } from './problems';
import type { TreeOptions, TreeProject } from './project';
import { listSources, type TreeSources } from './sources';
import { statOf } from './stamps';
import { emptyState, TreeFolder, type Change, type TreeState } from './treeFolder';

export interface TreeReport {
  /** All that hold now, new or not. */
  problems: Problem[];
  notes: string[];
}

const OPTIONS: TreeOptions = { purpose: 'run', keepLines: true };

export class WorkingTree<Project extends TreeProject = TreeProject> {
  sources: TreeSources<Project>;
  /** The variant's settings changed while the command ran, so what that wrote may be of either. */
  isMixed = false;
  private knownFiles: Set<string> | undefined;
  private knownLayout: Layout | undefined;
  private readonly disk: TreeFolder;
  private state!: TreeState;
  private packageProblems: Problem[] = [];
  private packageFolders: string[] = [];

  constructor(
    project: Project,
    private readonly variant: string,
  ) {
    this.sources = listSources(project, variant, OPTIONS);
    this.disk = new TreeFolder(project.root, variant);
    if (this.sources.scope.isPlugAndPlay)
      throw new VariantError(
        "Yarn's Plug'n'Play would lead from the tree back to the workspace's raw source. Set nodeLinker: node-modules in .yarnrc.yml.",
      );
  }

  get folder(): string {
    return this.disk.own.path;
  }

  /** Each source file that the tree depends on, and the folders above them. */
  get known(): ReadonlySet<string> {
    if (this.knownFiles) return this.knownFiles;
    const { scope, files, project } = this.sources;
    const known = new Set([scope.top]);
    const inputs = Object.values(this.state.records).flatMap((record) => Object.keys(record.inputs));
    for (const file of [...files, project.configFile, ...inputs])
      for (let one = file; !known.has(one); one = path.dirname(one)) known.add(one);
    return (this.knownFiles = known);
  }

  /** Where the tree has a path of the source. */
  placeOf(file: string): string {
    return path.join(this.folder, path.relative(this.sources.scope.top, file));
  }

  /** Brings the tree up to date, unless `refuses` the problems. Only the holder of the claim may call it. */
  open(refuses: (problems: Problem[]) => boolean, track?: PlanHooks['track']): TreeReport {
    this.state = this.writing(() => this.disk.open(this.key));
    const isCurrent = this.isCurrent();
    const keys = isCurrent ? this.state : keysOf(this.sources, this.layout);
    const plan = isCurrent
      ? undefined
      : this.plan((one) => !isForOneRun(one) && isFresh(one, this.state, keys), track);
    const { problems, notes } = plan ?? this.state;
    if (refuses(problems)) return this.report(problems);
    if (plan) this.apply(plan, keys);
    this.linkPackages();
    this.store();
    return this.report([...this.problems, ...this.search('before')], notes);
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
    [this.knownLayout, this.knownFiles] = [undefined, undefined];
    const hasNewSettings = this.key !== before;
    if (hasNewSettings) {
      this.isMixed = true;
      this.state = emptyState('');
      this.store();
    }
    const keys = keysOf(this.sources, this.layout);
    this.apply(
      this.plan((record) => isFresh(record, this.state, keys)),
      keys,
      !hasNewSettings,
    );
    this.linkPackages();
    const note = `The settings of ${this.variant} have changed, and the tree follows. Restart the command, so that it forgets the old ones.`;
    return this.report(this.problems, hasNewSettings ? [note] : []);
  }

  /** Judges what the command did. */
  close(): TreeReport {
    const edited = this.disk.findEdited();
    const problems = [...this.problems, ...this.search('after', new Set(edited))];
    this.store();
    const notes = edited.map(
      (name) =>
        `${displayPath(path.join(this.folder, name))} was edited in the tree. The next run saves it aside, and writes it anew.`,
    );
    return this.report(problems, notes);
  }

  private get key(): string {
    return `${this.sources.view.key} ${this.sources.scope.top}`;
  }

  private get layout(): Layout {
    return (this.knownLayout ??= new Layout(this.sources));
  }

  private get problems(): Problem[] {
    return [...this.state.problems, ...this.packageProblems];
  }

  /** Nothing has changed since the last run, which spares working out the layout. */
  private isCurrent(): boolean {
    const { state } = this;
    const holds = ([name, record]: [string, TreeRecord]): boolean =>
      this.isWritten(name, record) && !isForOneRun(record) && isFresh(record, state, state);
    return state.sourcesKey === sourcesKeyOf(this.sources) && Object.entries(state.records).every(holds);
  }

  private isWritten(name: string, { digest }: TreeRecord): boolean {
    return digest === undefined || digest === this.disk.digestOf(name);
  }

  private plan(holds: (record: TreeRecord) => boolean, track?: PlanHooks['track']): TreePlan {
    const { records } = this.state;
    const reuse = (name: string, { file }: Entry): TreeRecord | undefined => {
      const record = Object.hasOwn(records, name) ? records[name] : undefined;
      return record?.file === file && this.isWritten(name, record) && holds(record) ? record : undefined;
    };
    return planTree(this.sources, OPTIONS, { reuse, track }, this.layout);
  }

  /** A file with a mistake keeps its last good text. */
  private apply(
    { files, problems, notes }: TreePlan,
    { sourcesKey, layoutKey }: Keys = this.state,
    keepsLastGood = true,
  ): void {
    const changes: Change[] = [];
    for (const [name, { record, content }] of files)
      if (content && record.digest !== this.disk.digestOf(name))
        changes.push({ name, digest: record.digest!, content });
    const isWanted = (name: string): boolean => {
      const record = files.get(name)?.record;
      return record?.digest !== undefined || (keepsLastGood && record?.problems?.some(isError) === true);
    };
    this.writing(() => this.disk.apply(changes, isWanted));
    // Without a prototype, as a file may be called `__proto__`.
    const records = Object.create(null) as TreeState['records'];
    for (const [name, { record }] of files) records[name] = record;
    this.state = { ...this.state, sourcesKey, layoutKey, records, problems, notes };
  }

  private linkPackages(): void {
    const { sources, disk } = this;
    const { top } = sources.scope;
    const manifests = Object.keys(this.state.records).filter((name) => /(?:^|\/)package\.json$/.test(name));
    const folders = manifests.map((name) => path.dirname(path.join(top, name)));
    this.packageFolders = [...new Set([top, sources.project.root, ...folders])];
    this.writing(() => disk.own.makeFolder(this.placeOf(sources.project.root)));
    this.packageProblems = this.writing(() => linkPackages(this.packageFolders, disk.own, sources));
  }

  private store(): void {
    this.writing(() => this.disk.store(this.state));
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
    if (!isDeepStrictEqual(searched, this.state.searched)) this.state = { ...this.state, searched };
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
