import { getOrCreate } from '../objects';

/** Finds the values whose key starts a name, in a time that does not grow with their number. */
export class PrefixIndex<T> {
  private readonly byPrefix = new Map<string, T[]>();
  private readonly lengths = new Set<number>();

  add(prefix: string, value: T): void {
    getOrCreate(this.byPrefix, prefix, () => []).push(value);
    this.lengths.add(prefix.length);
  }

  find(name: string): T[] {
    const found: T[] = [];
    for (const length of this.lengths) {
      const values = length <= name.length && this.byPrefix.get(name.slice(0, length));
      if (values) found.push(...values);
    }
    return found;
  }
}
