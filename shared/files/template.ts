import nodePath from 'node:path';
import { VariantError } from '../errors';
import { loaderUtils } from '../libraries';
import { relativePath, type PathSystem } from './paths';
import { typoDistance } from '../options/suggest';

export interface TemplateInput {
  file: string;
  root: string;
  query?: string;
  /** What `[hash]` and `[contenthash]` are made from. */
  content?: Buffer | string;
  /** Applied to each value that comes from the path. */
  encode?: (value: string) => string;
  path?: PathSystem;
}

const PLACEHOLDER = /\[([\w:-]+)\]/g;
const HASH = /^(?:[^:]+:)?(?:content)?hash(?::|$)/i;
const NAMES = ['file', 'path', 'name', 'ext', 'folder', 'dotted', 'query', 'line', 'hash', 'contenthash'];

/**
 * One pass over the template. interpolateName alone would expand the brackets in a file called `[name].js`,
 * and turn `..` into `_`, so it only gets the placeholders that do not come from the path.
 */
export function expandTemplate(template: string, input: TemplateInput): string {
  const { file, root, query = '', content, encode = String, path = nodePath } = input;
  const relative = relativePath(root, file, path);
  const { dir, name, ext } = nodePath.posix.parse(relative);

  return template.replace(PLACEHOLDER, (placeholder, key: string) => {
    switch (key.toLowerCase()) {
      case 'file':
        return encode(relative);
      case 'path':
        return encode(dir && `${dir}/`);
      case 'name':
        return encode(name);
      case 'ext':
        return encode(ext.slice(1));
      case 'folder':
        return encode(nodePath.posix.basename(dir));
      case 'dotted':
        return encode(dir.replace(/^(?:\.\.(?:\/|$))+/, '').replaceAll('/', '.'));
    }
    if (!HASH.test(key) && key.toLowerCase() !== 'query') return placeholder;
    const bytes = typeof content === 'string' ? Buffer.from(content) : content;
    try {
      return loaderUtils().interpolateName({ resourcePath: file, resourceQuery: query }, placeholder, {
        content: bytes,
      });
    } catch {
      throw new VariantError(`${placeholder} names an unknown hash or digest. Try [contenthash:8].`);
    }
  });
}

/** Other words in brackets stay as they are (`pages/[id].js`), so only near misses are reported. */
export function findTemplateTypos(template: string): VariantError[] {
  return [...template.matchAll(PLACEHOLDER)].flatMap(([placeholder, key = '']) => {
    if (NAMES.includes(key.toLowerCase()) || HASH.test(key)) return [];
    const meant = NAMES.find((name) => typoDistance(key.replace(/:.*/, ''), name) <= 1);
    return meant
      ? new VariantError(`${placeholder} in "${template}" is not a placeholder. Did you mean [${meant}]?`)
      : [];
  });
}
