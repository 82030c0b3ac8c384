// What Vite looks up on the disk for a script: `import.meta.glob`, imports with an expression, and `new URL()`.
import path from 'node:path';
import { fixedStartOf } from '../../shared/files/globs';
import { toSlashes } from '../../shared/files/paths';
import { micromatch } from '../../shared/libraries';
import type { Edit } from '../../shared/text/edits';
import {
  expandCall,
  findCalls,
  fixedPartsOf,
  matchFiles,
  mayDiffer,
  requestFor,
  restOf,
  type Expression,
  type VariantBuild,
} from '../../variants';
import { splitQuery } from '../rollup/modules';
import type { Context } from '../rollup/types';
import type { Assets } from './assets';
import type { Vite } from './types';

export const LOOKS_AT_DISK = /import\.meta\.(?:glob|url)\b|\bimport\s*\(\s*`/;

interface Literal extends Expression {
  elements?: Literal[];
  properties?: { key?: Expression; value?: Expression }[];
}

export interface Script {
  code: string;
  file: string;
  context: Context;
}

const inOneFolder = (): string => '[^/]*';

export class Scripts {
  constructor(
    private readonly build: VariantBuild,
    private readonly assets: Assets,
    private readonly config: Vite.ResolvedConfig,
  ) {}

  /** `code` is JavaScript by now. */
  editsFor(script: Script): Edit[] {
    const { code, file } = script;
    const calls = findCalls(code, 'script.js');
    const textOf = (node?: Expression): string => (node ? code.slice(node.start, node.end) : '');
    const workerUrls = new Set(
      calls.flatMap((call) => (/^(?:Shared)?Worker$/.test(textOf(call.callee)) ? call.arguments! : [])),
    );
    return calls.flatMap((call) => {
      const [first, second] = call.arguments!;
      const callee = textOf(call.callee);
      if (!first || /@vite-ignore/.test(code.slice(call.start, first.start))) return [];
      if (callee === 'import.meta.glob') return this.expandGlob(call, script);
      const isUrl = callee === 'URL' && textOf(second) === 'import.meta.url';
      if (!isUrl && !(callee === 'import' && first.quasis)) return [];
      const parts = fixedPartsOf(first);
      if (parts.length === 1) return isUrl ? this.relink(first, parts[0]!, script, workerUrls.has(call)) : [];
      if (!first.quasis) return [];
      return expandCall(this.build, call, file, {
        folder: this.unalias(parts[0]!.replace(/[^/]*$/, '')),
        wildcardAfter: inOneFolder,
        otherwise: isUrl ? 'new URL(undefined, import.meta.url)' : undefined,
        // Vite has yet to see the new calls, so only their names are left for this plugin to change.
        load: (request) =>
          isUrl
            ? `new URL(${JSON.stringify(this.urlFor(JSON.parse(request) as string, script, false) ?? JSON.parse(request))}, import.meta.url)`
            : `import(${request}${restOf(call, code)})`,
      });
    });
  }

  private relink({ start, end }: Expression, url: string, script: Script, isWorker: boolean): Edit[] {
    const found = this.urlFor(url, script, isWorker);
    return found === undefined ? [] : [{ start, end, text: JSON.stringify(found) }];
  }

  private urlFor(url: string, { file, context }: Script, isWorker: boolean): string | undefined {
    const [name, query] = splitQuery(url);
    const aliased = this.unalias(name);
    const found = this.assets.relink(
      aliased ? requestFor(aliased, path.dirname(file)) : name,
      file,
      context,
      { isWorker },
    );
    return found && requestFor(found, path.dirname(file)) + query;
  }

  /** The absolute path for a request that starts with an alias. */
  private unalias(request: string): string | undefined {
    const alias = this.config.resolve.alias.find(
      ({ find, replacement }) =>
        path.isAbsolute(replacement) &&
        (typeof find === 'string'
          ? `${request}/`.startsWith(find.replace(/\/?$/, '/'))
          : request.search(find) !== -1),
    );
    return alias && path.resolve(request.replace(alias.find, alias.replacement));
  }

  /** Gives Vite one glob for each of the variant's files, so that it still applies the options. */
  private expandGlob(call: Expression, { code, file }: Script): Edit[] {
    const { root } = this.config;
    const [patterns, options] = call.arguments as Literal[];
    const written = (patterns!.elements ?? [patterns!]).map((pattern) => fixedPartsOf(pattern).join(''));
    const option = (name: string): unknown =>
      options?.properties?.find(({ key }) => (key?.name ?? key?.value) === name)?.value?.value;
    const base = option('base') as string | undefined;
    const folder = base
      ? path.join(base.startsWith('/') ? root : path.dirname(file), base)
      : path.dirname(file);
    const absolute = (glob: string): { start: string; glob: string } => {
      if (glob.startsWith('**')) return { start: '', glob };
      const fixed = fixedStartOf(glob).replace(/[^/]*$/, '');
      const start = fixed.startsWith('/')
        ? path.join(root, fixed)
        : (this.unalias(fixed) ?? path.join(folder, fixed));
      return {
        start: path.resolve(start),
        glob: `${escapeGlob(toSlashes(path.resolve(start)))}/${glob.slice(fixed.length)}`,
      };
    };
    const wanted = written.filter((glob) => !glob.startsWith('!')).map(absolute);
    const ignore = written.filter((glob) => glob.startsWith('!')).map((glob) => absolute(glob.slice(1)).glob);
    const settings = {
      ignore,
      noextglob: true,
      dot: option('exhaustive') === true,
      nocase: option('caseSensitive') === false,
    };
    if (!wanted.some(({ start }) => mayDiffer(this.build, start || root))) return [];
    const matches = wanted.map(({ start, glob }) =>
      matchFiles(
        this.build,
        start || root,
        (found) => found !== file && micromatch().isMatch(toSlashes(found), glob, settings),
      ),
    );
    if (!matches.some(({ differs }) => differs)) return [];

    const isRelative = base !== undefined || written.every((glob) => /^!?\./.test(glob));
    const keyOf = (found: string): string =>
      isRelative ? requestFor(found, folder) : requestFor(found, root).replace(/^\.\//, '/');
    const { overlays } = this.build.view.pipeline;
    const entries = [...new Set(matches.flatMap(({ files }) => files))].sort().map((found) => {
      // Any layer's file will do: its import is routed to the top one.
      const onDisk = overlays.candidatesOf(found).findLast(this.build.view.disk.isFile)!;
      const glob = `import.meta.glob(${JSON.stringify(escapeGlob(requestFor(onDisk, folder)))}${restOf(call, code)})`;
      return `${JSON.stringify(keyOf(found))}: Object.values(${glob})[0]`;
    });
    return [{ start: call.start, end: call.end, text: `Object.assign({ ${entries.join(', ')} })` }];
  }
}

export const escapeGlob = (text: string): string => text.replace(/[*?[\]{}()!]/g, '\\$&');
