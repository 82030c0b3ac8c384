const said = new Set<string>();

/** Once, though a host may open its variant many times. On stderr, as stdout may be a tool's result. */
export function sayDefault(name: string): void {
  if (!said.has(name))
    process.stderr.write(`No variant was named, so this is "${name}", the defaultVariant.\n`);
  said.add(name);
}
