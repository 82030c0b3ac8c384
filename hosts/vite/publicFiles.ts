import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { writeOutput } from '../../shared/write';
import type { OutputFile } from '../../variants/audit/buildResult';
import { findPublicFile, listFilesToCopy } from '../../variants/build/publicFolder';
import type { Listener, VariantBuild } from '../../variants/build';
import { decode } from './assets';
import type { Config, Server } from './types';

const TYPES: Record<string, string> = {
  '.css': 'text/css',
  '.htm': 'text/html',
  '.html': 'text/html',
  '.ico': 'image/x-icon',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.mjs': 'text/javascript',
  '.pdf': 'application/pdf',
  '.svg': 'image/svg+xml',
  '.txt': 'text/plain',
  '.wasm': 'application/wasm',
  '.webmanifest': 'application/manifest+json',
  '.xml': 'text/xml',
};

/** The public folder as the variant has it. Vite would copy it raw, and before the build can fail. */
export function publicOutput(
  session: VariantBuild,
  folder: string,
  outputFolder: string,
  listener: Listener,
): (OutputFile & { source: string })[] {
  return listFilesToCopy(session.view, folder, outputFolder).map(({ name, file }) => {
    listener.addWatchFile(file);
    const served = session.serve(file, listener, { isCopied: true })?.content;
    // Not kept, as the folder may hold large media.
    return {
      name,
      source: file,
      content: () => (served === undefined ? fs.readFileSync(file) : Buffer.from(served)),
    };
  });
}

export function writePublicOutput(files: OutputFile[], folder: string, inputs: string[]): void {
  writeOutput(
    files.map((file) => ({
      path: path.join(folder, file.name),
      content: () => ({ content: file.content() }),
    })),
    inputs,
  );
}

/** Answers for the public files that are not as on disk. */
export function servePublicFiles(session: VariantBuild, server: Server, config: Config): void {
  const folder = path.resolve(config.publicDir);
  const listener = {
    addWatchFile: (file: string) => server.watcher.add([file]),
    warn: (message: string) => config.logger.warn(message),
  };
  server.middlewares.use((request, response, next) => {
    const url = request.url ?? '';
    const name = decode(url.startsWith(config.base) ? url.slice(config.base.length) : url);
    const asked = path.join(folder, name);
    if (!isWithin(folder, asked) || name.includes('\0') || /[?&](?:import|url|raw)\b/.test(url))
      return next();
    try {
      const found = findPublicFile(session.view, folder, name);
      if (found === undefined) return next();
      if (found === false || session.view.forbids(found.file)) return void response.writeHead(404).end();
      const served = session.serve(found.file, listener, { isCopied: true })?.content;
      if (served === undefined && found.file === asked) return next();
      // Browsers tell images, fonts and media by their bytes.
      const type = TYPES[path.extname(name).toLowerCase()];
      const headers = {
        ...config.server.headers,
        'cache-control': 'no-cache',
        ...(type && { 'content-type': type }),
      };
      response.writeHead(200, headers).end(served ?? fs.readFileSync(found.file));
    } catch (error) {
      next(error);
    }
  });
}
