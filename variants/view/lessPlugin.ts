import path from 'node:path';
import { VariantError } from '../../shared/errors';
import { decodeLeniently } from '../../shared/text/encoding';
import type { View } from '.';

/** How a host asks the view, so that it can watch and cache the answers. */
export interface LessHost {
  /** The stylesheet that Less starts from. */
  entry: string;
  locate(file: string, from: string | undefined): string | false | undefined;
  /** What a located file holds: `false` is the empty file. */
  read(file: string | false): Buffer;
}

interface Loaded {
  filename?: string;
  contents?: string | Buffer;
  error?: unknown;
}

type Request = [
  name: string,
  folder: string,
  options: { ext?: string; rawBuffer?: boolean; syncImport?: boolean },
  environment: unknown,
];

interface FileManager {
  supports(...request: Request): boolean;
  supportsSync(...request: Request): boolean;
  loadFile(...request: Request): Promise<Loaded>;
  loadFileSync(...request: Request): Loaded;
}

interface PluginManager {
  addFileManager(manager: FileManager): void;
  getFileManagers(): FileManager[];
}

/** A Less plugin. The file managers before it still find each file; it gives what the variant has in that place. */
export function createLessPlugin(view: View, host: LessHost): object {
  /** Less says only which folder an import comes from. These are the files there that may be asking for their original. */
  const loaded = [host.entry];

  function serve(file: string, [, folder, { rawBuffer }]: Request): Loaded | undefined {
    const top = host.locate(file, undefined);
    const here = loaded.filter((other) => path.dirname(other) === path.resolve(folder));
    const asker = here.findLast((other) => view.locate(file, other, 'exact') !== top);
    const found = asker ? host.locate(file, asker) : top;
    if (found === undefined) return undefined;
    if (found) loaded.push(found);
    const content = host.read(found);
    return { filename: found || file, contents: rawBuffer ? content : decodeLeniently(content) };
  }

  /** For a file that only another layer has, which no other file manager would find. */
  function fromLayers(request: Request): Loaded | undefined {
    const [name, folder, { ext = '' }] = request;
    const file = path.resolve(folder, path.extname(name) === '' ? name + ext : name);
    const places = [
      file,
      path.resolve(view.layers.overlays.originalOf(path.resolve(folder)), path.relative(folder, file)),
    ];
    const place = places.find(
      (candidate) => view.pipeline.mayChange(candidate) && host.locate(candidate, undefined) !== undefined,
    );
    return place === undefined ? undefined : serve(place, request);
  }

  function through(found: Loaded, request: Request): Loaded {
    const file = found.filename && path.resolve(found.filename);
    return (file && view.pipeline.mayChange(file) && serve(file, request)) || found;
  }

  return {
    install(less: { FileManager: new () => FileManager }, plugins: PluginManager): void {
      const earlier = [new less.FileManager(), ...plugins.getFileManagers()];
      const manager = new less.FileManager();
      const isLocal = (name: string): boolean => !/^(?:[a-z]{2,}:|\/\/)/i.test(name);
      manager.supports = manager.supportsSync = isLocal;
      manager.loadFileSync = (...request) =>
        fromLayers(request) ??
        through(
          earlier.findLast((other) => other.supportsSync(...request))!.loadFileSync(...request),
          request,
        );
      const load = async (request: Request): Promise<Loaded> =>
        fromLayers(request) ??
        through(await earlier.findLast((other) => other.supports(...request))!.loadFile(...request), request);
      manager.loadFile = (...request) =>
        request[2].syncImport
          ? (manager.loadFileSync(...request) as never)
          : load(request).catch((error: unknown) => {
              // Less would take its line for a place in the importing file.
              throw error instanceof VariantError ? new Error(error.message) : error;
            });
      plugins.addFileManager(manager);
    },
  };
}
