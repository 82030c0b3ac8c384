// A bundler expands an import with an expression against the disk. Where the variant's folder differs, this does it first.
import path from 'node:path';
import { isWithin, relativePath, toSlashes } from '../../shared/files/paths';
import type { Edit } from '../../shared/text/edits';
import { escapeRegExp } from '../../shared/text/escape';
import { parseScript, walkScript, type ScriptNode } from '../../shared/text/parseScript';
import type { View } from '../view';
import type { VariantBuild } from '../build';

/** What the expansion needs of a session. */
export type FolderRules = Pick<VariantBuild, 'view' | 'limits' | 'ledger'>;

export interface Expression extends ScriptNode {
  start: number;
  end: number;
  name?: string;
  value?: unknown;
  operator?: string;
  left?: Expression;
  right?: Expression;
  callee?: Expression;
  arguments?: Expression[];
  quasis?: { value: { cooked: string } }[];
}

export interface Matches {
  /** The paths, below the folder that was asked about, that the variant has. */
  files: string[];
  /** The host would find other ones on the disk. */
  differs: boolean;
}

/** Whether the variant can change what a folder's files are. */
export const changesFolders = ({ pipeline, variant: { limits = [] } }: View): boolean =>
  pipeline.hasRoutes || limits.length > 0;

/** False if no overlay, suffix or limit reaches into the folder. */
export function mayDiffer({ view, limits }: FolderRules, folder: string): boolean {
  const folders = [
    ...view.pipeline.overlays.layers.flatMap(({ from, to }) => [from, to]),
    ...limits.map(({ directory }) => directory),
  ];
  return (
    !view.pipeline.overlays.suffixes.isEmpty ||
    folders.some((other) => isWithin(other, folder) || isWithin(folder, other))
  );
}

/** The files below a folder that `fits` takes, from all layers and within the limits. */
export function matchFiles(session: FolderRules, folder: string, fits: (file: string) => boolean): Matches {
  const { view, limits, ledger } = session;
  const { overlays } = view.pipeline;
  let hasSuffixes = false;
  const walk = (inner: string): string[] => {
    const onDisk = overlays.suffixes.isEmpty
      ? []
      : [...view.disk.namesIn(inner)].map((name) => path.join(inner, name));
    hasSuffixes ||= onDisk.some((file) => overlays.suffixes.hidesName(file) && fits(file));
    return [...view.layers.entriesOf(inner, [folder])].flatMap(([name, found]) => {
      if (name === 'node_modules' || name === '.git') return [];
      return view.disk.stat(found) === 'folder' ? walk(path.join(inner, name)) : path.join(inner, name);
    });
  };
  const isKept = (file: string): boolean => {
    const original = overlays.originalOf(file);
    const verdicts = limits
      .filter(({ directory }) => isWithin(directory, original))
      .map((limit) => {
        const name = relativePath(limit.directory, original);
        ledger.addLimited(limit.index, name);
        return limit.keeps(name);
      });
    return verdicts.every(Boolean);
  };
  const all = walk(folder).filter(fits).sort();
  const files = all.filter(isKept);
  return { files, differs: hasSuffixes || files.length < all.length || !files.every(view.disk.isFile) };
}

export const requestFor = (file: string, folder: string): string =>
  toSlashes(path.relative(folder, file)).replace(/^(?!\.\.\/)/, './');

/** Every call and `new` in a script; none if it does not parse, which the host will report. */
export function findCalls(code: string, file: string): Expression[] {
  const calls: Expression[] = [];
  try {
    walkScript(
      parseScript(code, file).program as Expression,
      (node) => void (node.callee && calls.push(node)),
    );
  } catch {
    return [];
  }
  return calls;
}

/** The fixed texts of a template or a sum, between which its variable parts stand. */
export function fixedPartsOf(node: Expression): string[] {
  if (node.type === 'StringLiteral') return [node.value as string];
  if (node.quasis) return node.quasis.map(({ value }) => value.cooked);
  if (node.type !== 'BinaryExpression' || node.operator !== '+') return ['', ''];
  const [left, [first, ...rest]] = [fixedPartsOf(node.left!), fixedPartsOf(node.right!)];
  return [...left.slice(0, -1), left.at(-1)! + first!, ...rest];
}

export interface Expansion {
  /** A pattern for what one variable part can stand for, given the text before it. */
  wildcardAfter(text: string): string;
  /** The code that loads one request. */
  load(request: string): string;
  /** The code for a request that no file matches. Default: it throws. */
  otherwise?: string;
  /** The folder that the start of a request means. Default: a relative one's. */
  folder?: string;
  /** The host would load the files that it finds without asking where they lead. */
  skipsResolver?: boolean;
}

/** Turns a call whose first argument is an expression into a lookup in the variant's files, if the disk's differ. */
export function expandCall(
  session: FolderRules,
  call: Expression,
  file: string,
  expansion: Expansion,
): Edit[] {
  const [argument] = call.arguments!;
  const parts = argument ? fixedPartsOf(argument) : [];
  const start = parts[0]?.replace(/[^/]*$/, '') ?? '';
  if (parts.length < 2 || (expansion.folder === undefined && !/^\.\.?\//.test(start))) return [];
  const folder = expansion.folder ?? path.resolve(path.dirname(file), start);
  if (!mayDiffer(session, folder) && !expansion.skipsResolver) return [];
  const query = /\?.*/.exec(parts.at(-1)!)?.[0] ?? '';
  const keyOf = (found: string): string => start + toSlashes(path.relative(folder, found)) + query;
  const source = parts.map(
    (part, index) => (index ? expansion.wildcardAfter(parts[index - 1]!) : '') + escapeRegExp(part),
  );
  const pattern = new RegExp(`^${source.join('')}$`);
  const { files, differs } = matchFiles(
    session,
    folder,
    (found) => found !== file && pattern.test(keyOf(found)),
  );
  const isRouted = (found: string): boolean =>
    session.view.router.route(found, { request: '', issuer: file })?.file !== found;
  if (!differs && !(expansion.skipsResolver && files.some(isRouted))) return [];

  const entries = files.map(
    (found) =>
      `${JSON.stringify(keyOf(found))}: () => ${expansion.load(JSON.stringify(requestFor(found, path.dirname(file)) + query))}`,
  );
  const fail = expansion.otherwise
    ? `return ${expansion.otherwise}`
    : `throw new Error('Variant ' + ${JSON.stringify(JSON.stringify(session.view.name))} + ' has no ' + key)`;
  const isAsync = call.callee!.type === 'Import';
  // It starts with a word, as a bracket would continue a line before it that has no semicolon.
  const lookup = `Object(${isAsync ? 'async ' : ''}(key, found = new Map(Object.entries({ ${entries.join(', ')} })).get(key)) => { if (!found) ${fail}; return found(); })(`;
  return [
    { start: call.start, end: argument!.start, text: lookup },
    { start: argument!.end, end: call.end, text: ')' },
  ];
}

/** The call's other arguments as they were written, such as import attributes. */
export const restOf = ({ arguments: all = [] }: Expression, code: string): string =>
  all.length > 1 ? `, ${code.slice(all[1]!.start, all.at(-1)!.end).replace(/\s*\n\s*/g, ' ')}` : '';
