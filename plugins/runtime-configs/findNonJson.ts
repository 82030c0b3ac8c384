export interface NonJson {
  /** Such as `.retry.delays[2]`. */
  place: string;
  what: string;
}

/** The first value that `JSON.stringify` would drop, change or throw on. */
export function findNonJson(value: unknown, place = '', parents: object[] = []): NonJson | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return undefined;
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : { place, what: String(value) };
  if (value === undefined) return { place, what: 'undefined' };
  if (typeof value !== 'object') return { place, what: `a ${typeof value}` };

  const what = faultOf(value, parents);
  if (what) return { place, what };
  for (const [step, child] of childrenOf(value)) {
    const found = findNonJson(child, place + step, [...parents, value]);
    if (found) return found;
  }
  return undefined;
}

function faultOf(value: object, parents: object[]): string | undefined {
  if (parents.includes(value)) return 'a circular reference';
  if (Array.isArray(value)) return undefined;
  // Not compared with Object.prototype, which differs between realms.
  const prototype = Object.getPrototypeOf(value) as object | null;
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null)
    return `an instance of ${prototype.constructor?.name || 'a class'}`;
  const hasSymbolKey = Object.getOwnPropertySymbols({ ...value }).length > 0;
  return hasSymbolKey ? 'an object with a symbol key' : undefined;
}

function childrenOf(value: object): [step: string, child: unknown][] {
  // Array.from visits holes, which map skips.
  if (Array.isArray(value)) return Array.from(value, (child: unknown, index) => [`[${index}]`, child]);
  return Object.entries(value).map(([key, child]) => [
    /^[a-z_$][\w$]*$/i.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`,
    child,
  ]);
}
