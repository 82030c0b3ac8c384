import { VariantError } from '../shared/errors';
import { getOrCreate, toList } from '../shared/objects';
import { displayPath } from '../shared/files/paths';
import { someOf } from '../variants';
import { type Colours } from './terminal';

export type Severity = 'error' | 'warning';

export interface Place {
  /** Absolute. */
  file: string;
  line?: number;
  column?: number;
}

export interface Finding extends Required<Place> {
  severity: Severity;
  message: string;
  /** Empty for a finding about no variant in particular. */
  variants: string[];
}

/** The same finding in several variants is one finding that names them all. */
export class Findings {
  private readonly byKey = new Map<string, Omit<Finding, 'variants'> & { variants: Set<string> }>();
  private readonly places = new Set<string>();
  private readonly ranks: Map<string, number>;

  /** `names` gives the order in which a finding lists its variants. Default: as they come. */
  constructor(names: readonly string[] = []) {
    this.ranks = new Map(names.map((name, index) => [name, index]));
  }

  inOrder(variants: Iterable<string>): string[] {
    return [...variants].sort((a, b) => (this.ranks.get(a) ?? 0) - (this.ranks.get(b) ?? 0));
  }

  add(
    severity: Severity,
    { file, line = 1, column = 1 }: Place,
    message: string,
    variant?: string | readonly string[],
  ): void {
    this.places.add([file, line, column].join());
    const key = [severity, file, line, column, message].join('\0');
    const { variants } = getOrCreate(this.byKey, key, () => ({
      severity,
      file,
      line,
      column,
      message,
      variants: new Set<string>(),
    }));
    for (const name of toList(variant)) variants.add(name);
  }

  addUnlessKnown(severity: Severity, place: Place, message: string): void {
    if (!this.places.has([place.file, place.line, place.column].join())) this.add(severity, place, message);
  }

  /** Rethrows what is not a user's mistake. */
  addError(severity: Severity, file: string, error: unknown, variant?: string | readonly string[]): void {
    if (!(error instanceof VariantError)) throw error;
    this.add(severity, { file, line: error.line, column: error.column }, error.reason, variant);
  }

  sorted(): Finding[] {
    const byFile = (a: Finding, b: Finding): number => Number(a.file > b.file) - Number(a.file < b.file);
    return [...this.byKey.values()]
      .map((finding) => ({ ...finding, variants: this.inOrder(finding.variants) }))
      .sort((a, b) => byFile(a, b) || a.line - b.line || a.column - b.column);
  }

  count(severity: Severity): number {
    return [...this.byKey.values()].filter((finding) => finding.severity === severity).length;
  }

  fail(isStrict = false): boolean {
    return isStrict ? this.byKey.size > 0 : this.count('error') > 0;
  }

  lines({ red, yellow, dim }: Colours, describe = (variants: string[]) => someOf(variants, 5)): string[] {
    return this.sorted().map(({ severity, file, line, column, message, variants }) => {
      const label = (severity === 'error' ? red : yellow)(`${severity}:`);
      const scope = variants.length > 0 ? dim(` [${describe(variants)}]`) : '';
      return `${displayPath(file)}:${line}:${column} ${label} ${message.replace(/\s*[\r\n]\s*/g, ' ')}${scope}`;
    });
  }
}
