import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../../shared/files/paths';
import { findPublicFile, type VariantBuild } from '../../variants';
import { decode } from './assets';
import type { Vite } from './types';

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

/** Answers for the public files that are not as on disk. */
export function servePublicFiles(build: VariantBuild, server: Vite.ViteDevServer): void {
  const { config } = server;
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
      const found = findPublicFile(build.view, folder, name);
      if (found === undefined) return next();
      if (found === false || build.view.forbids(found.file)) return void response.writeHead(404).end();
      const served = build.serve(found.file, listener, { isCopied: true })?.content;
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
