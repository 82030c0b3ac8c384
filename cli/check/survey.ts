import { lazy } from '../../shared/libraries';
import { getOrCreate } from '../../shared/objects';
import type { View } from '../../variants';
import { Findings, type Place } from '../findings';
import { Importers } from '../imports/importers';
import type { Project } from '../project';
import { Group, type Aspect } from './group';
import { LayoutDifferences } from './layoutDifferences';
import { TextDifferences } from './textDifferences';

/** A module of some variants, to which it is the same. */
export interface Use {
  group: Group;
  file: string;
  /** An overlay, a suffix or a swap covers it, so it is built only if its replacement imports it. */
  isHidden: boolean;
}

/** What fails the variants' builds, if they take the file. */
export interface Fault {
  use: Use;
  place: Place;
  message: string;
  /** For an import of a missing file: which variants lack it. */
  missingIn?: 'some' | 'all';
  /** What other imports may fail for too, as the end of a sentence. They are reported as one. */
  cause?: string;
}

export interface Totals {
  filesChanged: number;
  linesDropped: number;
  filesSwapped: number;
}

const noTotals = (): Totals => ({ filesChanged: 0, linesDropped: 0, filesSwapped: 0 });

/** What `check` has learnt so far. */
export class Survey {
  readonly findings: Findings;
  /** They become findings once all imports are known. */
  readonly faults: Fault[] = [];
  readonly readVariables = new Set<string>();
  readonly usedStrings = new Set<string>();
  /** The files of overlays, and those with a suffix, that some import leads to. */
  readonly importedLayers = new Set<string>();
  /** For `--cover`: each branch's outcome, layer and swap, with the variants that have it if they build the file. */
  readonly features = new Map<string, { group: Group; file?: string }[]>();
  /** A file could not be read to its end, so what looks unused may not be. */
  isIncomplete = false;
  fileCount = 0;
  /** The variables of all variants. */
  readonly variables: Record<string, unknown>;
  /** What may have more values than the variants give it: the environment, and what `knownValues` lists. */
  readonly openNames: Set<string>;
  readonly all: Group;
  readonly layouts: LayoutDifferences;
  readonly texts: TextDifferences;
  readonly importers: Importers;
  private readonly aspects = new Map<string, Aspect[]>();
  private readonly totals = new Map<Group, Totals>();

  /** Variants with one answer build the same files. Ask only once all files have been read. */
  readonly behaviour = lazy((): Aspect => {
    const groups = this.all.split(this.layouts.aspect, ...this.texts.asked);
    const byView = new Map(groups.flatMap((group) => group.views.map((view) => [view, group])));
    return (view) => byView.get(view);
  });

  constructor(readonly project: Project) {
    const { views } = project;
    this.findings = new Findings(project.catalog.names);
    this.variables = Object.fromEntries(views.flatMap(({ variant }) => Object.entries(variant.variables)));
    const listed = views.flatMap(({ variant }) => Object.keys(variant.ifdef?.knownValues ?? {}));
    this.openNames = new Set(['process', ...listed]);
    this.all = new Group(views);
    this.layouts = new LayoutDifferences(project, this.all);
    this.texts = new TextDifferences(this.all);
    this.importers = new Importers(project, (files, textOf) => this.representativeFor(files, textOf));
  }

  addFeature(name: string, group: Group, file?: string): void {
    getOrCreate(this.features, name, () => []).push({ group, file });
  }

  totalsOf(group: Group): Totals {
    return getOrCreate(this.totals, group, noTotals);
  }

  private representativeFor(files: string[], textOf: (file: string) => string): (view: View) => View {
    const aspectsOf = (file: string): Aspect[] => [
      ...(this.layouts.mayDiffer(file) ? [this.layouts.aspect] : []),
      ...this.texts.aspectsOf(textOf(file), file),
    ];
    const aspects = [
      ...new Set(files.flatMap((file) => getOrCreate(this.aspects, file, () => aspectsOf(file)))),
    ];
    return (view) => this.all.partWith(view, aspects).view;
  }

  totalsByVariant(): Map<View, Totals> {
    const sums = new Map(this.all.views.map((view) => [view, noTotals()]));
    for (const [{ views }, { filesChanged, linesDropped, filesSwapped }] of this.totals) {
      for (const sum of views.map((view) => sums.get(view)!)) {
        sum.filesChanged += filesChanged;
        sum.linesDropped += linesDropped;
        sum.filesSwapped += filesSwapped;
      }
    }
    return sums;
  }
}
