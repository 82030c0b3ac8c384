import { contentsOf, isSameList } from '../sharing/contents';

const HOLDERS = { globalThis, process };

/** Sees whether the config leaves a value in a global, from where any tool's config could take it. */
export class Globals {
  private readonly builtIn = new Set(listGlobals().keys());
  private first: Map<string, unknown[]> | undefined;
  private reason: string | undefined;

  /** Call it after each run of the config. */
  compare(): void {
    const added = [...listGlobals()].filter(([name]) => !this.builtIn.has(name));
    const now = new Map(added.map(([name, value]) => [name, contentsOf([value])]));
    const first = (this.first ??= now);
    const differing = [...now.keys(), ...first.keys()].find(
      (name) => !isSameList(first.get(name) ?? [], now.get(name) ?? []),
    );
    if (differing !== undefined) this.reason ??= `the webpack config sets ${differing} anew for each variant`;
  }

  findReasonToIsolate(): string | undefined {
    return this.reason;
  }
}

const listGlobals = (): Map<string, unknown> =>
  new Map(
    Object.entries(HOLDERS).flatMap(([name, holder]) =>
      Reflect.ownKeys(holder).map((key): [string, unknown] => [
        `${name}.${String(key)}`,
        Reflect.getOwnPropertyDescriptor(holder, key)!.value,
      ]),
    ),
  );
