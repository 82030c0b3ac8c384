// Most files are where they are in every variant. Only for the others must variants be asked one by one.
import path from 'node:path';
import { isNegated, type Matcher } from '../../shared/files/globs';
import { PrefixIndex } from '../../shared/files/prefixIndex';
import { getOrCreate, toList } from '../../shared/objects';
import {
  asMergeRule,
  createForbiddenMatcher,
  createSwaps,
  resolveImport,
  resolverOf,
  stemOf,
  type Import,
  type Swaps,
} from '../../variants';
import type { Project } from '../project';
import { aspectOf, type Group, textOfSettings, type Aspect } from './group';

/** Files that can cover each other have one in common: `a.ts`, `a.ios.js`, `_a.scss` and `a/index.js`. */
function familiesOf(file: string): string[] {
  const [folder, stem] = [path.dirname(file), stemOf(path.basename(file))];
  return [path.join(folder, stem), ...(stem === 'index' ? familiesOf(folder).slice(0, 1) : [])];
}

export class LayoutDifferences {
  /** Variants with one answer have the same files, and their imports lead to the same ones. */
  readonly aspect = aspectOf(({ variant: { overlays, suffixes, swaps, files, merge, forbid } }) =>
    textOfSettings([overlays, suffixes, swaps, files, merge, forbid?.files]),
  );
  private readonly layered = new Set<string>();
  /** A broken link in an overlay may stand for a whole folder. */
  private readonly blocked = new PrefixIndex<true>();
  private readonly swaps: Swaps;
  private readonly isNamed: Matcher;
  private readonly known = new Map<string, boolean>();
  private readonly owners = new Map<string, Aspect>();

  constructor(
    private readonly project: Project,
    private readonly all: Group,
  ) {
    const { root } = project;
    const views = all.split(this.aspect).map(({ view }) => view);
    const settings = project.catalog.entries.map((entry) => entry.settings);
    const swaps = [
      ...new Map(
        settings.flatMap((one) => one.swaps ?? []).map((one) => [textOfSettings(one), one]),
      ).values(),
    ];
    this.swaps = createSwaps(swaps, root);
    const lists = settings.flatMap(({ forbid, owns = [], files = {}, merge = [] }) => [
      forbid?.files ?? [],
      owns,
      ...Object.keys(files).map((glob) => [glob]),
      ...merge.map((rule) => toList(asMergeRule(rule).files)),
    ]);
    // A swap's target counts as included.
    const targets = new PrefixIndex<true>();
    for (const { to } of swaps) if (typeof to === 'string') targets.add(path.resolve(root, to), true);
    const matches = createForbiddenMatcher(
      [...new Set(lists.flat())].filter((one) => !isNegated(one)),
      root,
    );
    // An exception that stands alone names all other files.
    const hasException = lists.some((list) => list.length > 0 && list.every(isNegated));
    this.isNamed = (file) => hasException || matches(file) || targets.find(file).length > 0;

    for (const file of project.suffixedFiles()) this.addLayered(file);
    const seen = new Set<string>();
    for (const view of views) {
      const key = textOfSettings(view.variant.overlays ?? []);
      if (seen.size === seen.add(key).size) continue;
      // Git may ignore a file that covers another.
      const { overlays } = view.pipeline;
      for (const file of overlays.layers.flatMap(({ to }) => project.disk.files.list(to))) {
        this.addLayered(overlays.originalOf(file));
        if (project.disk.stat(file) !== 'file') this.blocked.add(overlays.originalOf(file) + path.sep, true);
      }
    }
  }

  /** The variants that have the file, in groups that `ask` gives one answer for. */
  groupsFor(file: string, ask: Aspect): Group[] {
    const folder = this.project.overlayFolderOf(file);
    if (folder === undefined && !this.mayDiffer(file)) return [this.all];
    const has = (view: Group['view']): boolean => this.project.has(view, file);
    const owners =
      folder === undefined
        ? this.all
        : this.all.split(getOrCreate(this.owners, folder, () => has)).find(({ view }) => has(view));
    const answers = new Map<unknown, unknown>();
    return owners?.split((view) => getOrCreate(answers, this.aspect(view), () => ask(view))) ?? [];
  }

  /** In each part of the group, the import leads to one place. */
  splitFor(group: Group, { request, isStyle }: Import, issuer: string): Group[] {
    const layouts = group.split(this.aspect);
    if (layouts.length === 1) return layouts;
    const isAlike = getOrCreate(this.known, [path.dirname(issuer), request, isStyle].join('\0'), () => {
      if (this.project.overlayFolderOf(issuer) !== undefined || this.swaps.matchRequest(request).length > 0)
        return false;
      const places = resolverOf(group.view).placesOf(request, path.dirname(issuer), isStyle);
      const found = resolveImport(group.view, request, issuer, isStyle);
      return !places.some((place) => this.isLayered(place)) && !(found && this.mayDiffer(found));
    });
    return isAlike ? [group] : layouts;
  }

  mayDiffer(file: string): boolean {
    const { project, swaps } = this;
    return getOrCreate(
      this.known,
      file,
      () =>
        this.isLayered(file) ||
        this.isNamed(file) ||
        swaps.matchFile(file).length > 0 ||
        project.overlayFolderOf(file) !== undefined ||
        project.isReplacement(file),
    );
  }

  private addLayered(original: string): void {
    for (const family of familiesOf(original)) this.layered.add(family);
  }

  private isLayered(file: string): boolean {
    if (this.layered.size === 0) return false;
    return familiesOf(file).some((family) => this.layered.has(family)) || this.blocked.find(file).length > 0;
  }
}
