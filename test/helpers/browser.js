const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const test = require('ava').default;

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css', '.svg': 'image/svg+xml' };

const executablePath = (process.env.PATH ?? '')
  .split(path.delimiter)
  .flatMap((folder) => NAMES.map((name) => path.join(folder, name)))
  .find((file) => fs.existsSync(file));

/** A test that gets a headless browser, or is reported as skipped where there is none. */
function browserTest(title, body) {
  if (!executablePath) return test.skip(`${title} (skipped: no Chromium on PATH)`, body);
  test(title, async (t) => {
    const browser = await require('playwright-core').chromium.launch({
      executablePath,
      args: ['--disable-quic'],
    });
    t.teardown(() => browser.close());
    await body(t, browser);
  });
}

/** Serves `read(name)` on the loopback address until the test ends, and gives the origin. */
async function serve(t, read) {
  const server = http.createServer((request, response) => {
    const name = decodeURIComponent(new URL(request.url, 'http://localhost').pathname.slice(1));
    const content = read(name);
    response.writeHead(content === undefined ? 404 : 200, {
      'content-type': TYPES[path.extname(name)] ?? 'text/plain',
    });
    response.end(content);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.teardown(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

module.exports = { browserTest, serve };
