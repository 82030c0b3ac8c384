// The answers of a file system that holds the variant, for Node's `fs` and for a bundler's own.
import type { Dirent } from 'node:fs';
import path from 'node:path';
import { SOURCE_FILE_SYSTEM } from '../../shared/files/files';
import { isRecord } from '../../shared/objects';
import type { View } from '../view';
import type { Question } from './nodeFs';

export interface Server {
  view: View;
  /** What the variant has at a path that it may change; undefined to leave the question to the disk. */
  read(file: string): Buffer | undefined;
}

type Method = (...args: unknown[]) => unknown;
type Callback = (error: unknown, result?: unknown) => void;
/** Undefined leaves the call to the file system beneath. */
type Answer = (file: string, options: unknown) => unknown;

/** `sources` has the files as they were written. */
export function answersOf(server: Server, sources: object): Record<Question, Answer> {
  const beneath = sources as Record<string, Method>;
  const { layers, disk, pipeline } = server.view;
  const { overlays } = layers;

  /** A path that only an overlay has is asked about there. */
  const inOverlay = (file: string): string | undefined => {
    const candidates = overlays.standsIn(file) ? [] : overlays.candidatesOf(file);
    const lowest = candidates.length > 1 && candidates.findLast((place) => disk.stat(place) !== 'missing');
    return lowest && lowest !== file ? lowest : undefined;
  };
  const listsOtherwise = (folder: string): boolean =>
    overlays.foldersOf(folder).length > 1 ||
    (!overlays.suffixes.isEmpty &&
      [...disk.namesIn(folder)].some((name) => overlays.suffixes.hidesName(path.join(folder, name))));
  const statBy =
    (method: string): Answer =>
    (file, options) => {
      const place = inOverlay(file);
      return place && (options === undefined ? beneath[method]!(place) : beneath[method]!(place, options));
    };

  return {
    readFile(file, options) {
      const content = pipeline.mayChange(file) ? server.read(file) : undefined;
      const encoding = (isRecord(options) ? options.encoding : options) as BufferEncoding | undefined;
      return encoding ? content?.toString(encoding) : content;
    },
    stat: statBy('statSync'),
    lstat: statBy('lstatSync'),
    realpath: (file) => inOverlay(file) && file,
    access: (file) => inOverlay(file) && null,
    exists: (file) => inOverlay(file) && true,
    readdir: function list(folder, options): (string | Dirent)[] | undefined {
      if (overlays.standsIn(folder) || !listsOtherwise(folder)) return undefined;
      const entries = [...layers.entriesOf(folder)].sort(([a], [b]) => (a < b ? -1 : 1));
      if (entries.length === 0 && disk.namesIn(folder).size === 0) return undefined;
      const { withFileTypes, recursive } = isRecord(options) ? options : ({} as Record<string, unknown>);
      const places = new Map(entries.map(([name, place]) => [place, name]));
      const own = !withFileTypes
        ? [...places.values()]
        : [...new Set(entries.map(([, place]) => path.dirname(place)))].flatMap((layer) =>
            (beneath.readdirSync!(layer, { withFileTypes }) as Dirent[]).flatMap((entry) => {
              const name = places.get(path.join(layer, entry.name));
              if (name === undefined) return [];
              const where = 'parentPath' in entry ? { parentPath: folder } : { path: folder };
              return Object.assign(entry, { name }, where);
            }),
          );
      const below = entries.flatMap(([name, place]) => {
        if (!recursive || disk.stat(place) !== 'folder') return [];
        const inner =
          list(path.join(folder, name), options) ?? (beneath.readdirSync!(place, options) as Dirent[]);
        return inner.map((entry) => (typeof entry === 'string' ? path.join(name, entry) : entry));
      });
      return [...own, ...below];
    },
  };
}

/** A bundler's input file system as a variant sees it. All else that it has is passed through. */
export function serveFileSystem<FileSystem extends object>(sources: FileSystem, server: Server): FileSystem {
  const beneath = sources as Record<string, Method | undefined>;
  const own: Record<string | symbol, unknown> = { [SOURCE_FILE_SYSTEM]: sources };
  const answers = answersOf(server, sources);

  for (const name of ['readFile', 'stat', 'lstat', 'realpath', 'readdir'] as const) {
    if (!beneath[`${name}Sync`]) continue;
    const ask = ([file, options]: unknown[]): unknown =>
      typeof file === 'string' && path.isAbsolute(file)
        ? answers[name](server.view.absolute(file), options)
        : undefined;
    own[`${name}Sync`] = (...args: unknown[]) => ask(args) ?? beneath[`${name}Sync`]!(...args);
    own[name] = (...args: unknown[]) => {
      const callback = args.at(-1) as Callback;
      let result: unknown;
      try {
        result = ask(args.slice(0, -1));
      } catch (error) {
        return process.nextTick(callback, error);
      }
      return result === undefined ? beneath[name]!(...args) : process.nextTick(callback, null, result);
    };
  }
  return new Proxy(sources, {
    get: (target, key) => (Object.hasOwn(own, key) ? own[key] : Reflect.get(target, key)),
  });
}
