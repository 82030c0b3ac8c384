import { getOrCreate } from '../../shared/objects';
import { Findings, type Place } from '../findings';
import type { Project } from '../project';
import type { View } from '../../variants/view';

/** A module of a variant. */
export interface Use {
  view: View;
  file: string;
  /** An overlay or a swap covers it, so it is built only if its replacement imports it. */
  isHidden: boolean;
}

/** What fails the variant's build, if that takes the file. */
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

/** What `check` has learnt so far. */
export class Survey {
  readonly findings = new Findings();
  /** They become findings once all imports are known. */
  readonly faults: Fault[] = [];
  readonly readVariables = new Set<string>();
  readonly usedStrings = new Set<string>();
  readonly importedOverlayFiles = new Set<string>();
  /** A file could not be read to its end, so what looks unused may not be. */
  isIncomplete = false;
  fileCount = 0;
  /** The variables of all variants. */
  readonly variables: Record<string, unknown>;
  /** What may have more values than the variants give it: the environment, and what `knownValues` lists. */
  readonly openNames: Set<string>;
  private readonly totals = new Map<View, Totals>();

  constructor(readonly project: Project) {
    this.variables = Object.fromEntries(
      project.views.flatMap(({ variant }) => Object.entries(variant.variables)),
    );
    const listed = project.views.flatMap(({ variant }) => Object.keys(variant.ifdef?.knownValues ?? {}));
    this.openNames = new Set(['process', ...listed]);
  }

  totalsOf(view: View): Totals {
    return getOrCreate(this.totals, view, () => ({ filesChanged: 0, linesDropped: 0, filesSwapped: 0 }));
  }
}
