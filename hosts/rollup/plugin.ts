/**
 * What the entry points return. The hooks are left out, so that any version of any host accepts it, and the published
 * types need no host to be installed.
 */
export interface Plugin {
  name: string;
}
