import type { Dirent } from 'node:fs';
import path from 'node:path';
import { SOURCE_FILE_SYSTEM } from '../../../shared/files/files';
import { isRecord } from '../../../shared/objects';
import type { View } from '../../../variants/view';

export interface Server {
  view: View;
  /** What the variant has at a path that it may change; undefined to leave the question to the disk. */
  read(file: string): Buffer | undefined;
}

type Method = (...args: unknown[]) => unknown;
type Callback = (error: unknown, result?: unknown) => void;
/** Undefined leaves the call to the file system beneath. */
type Answer = (file: string, options: unknown) => unknown;

/** A bundler's input file system as a variant sees it. All else that it has is passed through. */
export function serveFileSystem<FileSystem extends object>(sources: FileSystem, server: Server): FileSystem {
  const beneath = sources as Record<string, Method | undefined>;
  const own: Record<string | symbol, unknown> = { [SOURCE_FILE_SYSTEM]: sources };
  const { overlays } = server.view.layers;

  const override = (name: string, answer: Answer): void => {
    const ask = ([file, options]: unknown[]): unknown =>
      typeof file === 'string' && path.isAbsolute(file)
        ? answer(server.view.absolute(file), options)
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
  };

  override('readFile', (file, options) => {
    const content = server.view.pipeline.mayChange(file) ? server.read(file) : undefined;
    const encoding = (isRecord(options) ? options.encoding : options) as BufferEncoding | undefined;
    return encoding ? content?.toString(encoding) : content;
  });

  /** A path that only an overlay has is asked about there. */
  const inOverlay = (file: string): string | undefined => {
    const candidates = overlays.layerOf(file) ? [] : overlays.candidatesOf(file);
    const lowest =
      candidates.length > 1 && candidates.findLast((place) => server.view.disk.stat(place) !== 'missing');
    return lowest && lowest !== file ? lowest : undefined;
  };
  for (const name of ['stat', 'lstat'].filter((name) => beneath[`${name}Sync`])) {
    override(name, (file) => {
      const place = inOverlay(file);
      return place && beneath[`${name}Sync`]!(place);
    });
  }
  if (beneath.realpathSync) override('realpath', (file) => inOverlay(file) && file);

  override('readdir', (folder, options) => {
    if (overlays.layerOf(folder) || overlays.candidatesOf(folder).length === 1) return undefined;
    const entries = [...server.view.layers.entriesOf(folder)].sort(([a], [b]) => (a < b ? -1 : 1));
    if (entries.length === 0) return undefined;
    if (!isRecord(options) || !options.withFileTypes) return entries.map(([name]) => name);
    const places = new Set(entries.map(([, place]) => place));
    return [...new Set(entries.map(([, place]) => path.dirname(place)))].flatMap((layer) =>
      (beneath.readdirSync!(layer, options) as Dirent[]).filter(({ name }) =>
        places.has(path.join(layer, name)),
      ),
    );
  });

  return new Proxy(sources, {
    get: (target, key) => (Object.hasOwn(own, key) ? own[key] : Reflect.get(target, key)),
  });
}
