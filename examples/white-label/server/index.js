import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import words from '../src/locales/en.json';
/// #if edition === 'pro'
import { host } from '../src/pro/host.js';
/// #endif

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.json': 'application/json',
};

const server = createServer(async (request, response) => {
  // A URL's path has no `..` left in it.
  const { pathname } = new URL(request.url, 'http://localhost');
  /// #if edition === 'pro'
  if (pathname === '/api/sync') return response.end(host);
  /// #endif
  const name = pathname === '/' ? '/index.html' : pathname;
  try {
    const content = await readFile(new URL(`../public${name}`, import.meta.url));
    response.writeHead(200, { 'content-type': TYPES[extname(name)] ?? 'text/plain' }).end(content);
  } catch {
    response.writeHead(404).end(words.missing);
  }
});

server.listen(process.env.PORT ?? 3000, '127.0.0.1', () => {
  console.log('APP_NAME', `is at http://127.0.0.1:${server.address().port}`);
});
