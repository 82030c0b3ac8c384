const cacheName = 'APP_NAME, version 1';

self.addEventListener('install', () => self.skipWaiting());

// #if PRO
// Paid editions keep working offline.
async function fetchOrRecall(request) {
  const cache = await caches.open(cacheName);
  try {
    const response = await fetch(request);
    await cache.put(request, response.clone());
    return response;
  } catch {
    return (await cache.match(request)) ?? Response.error();
  }
}

self.addEventListener('fetch', (event) => {
  if (event.request.method === 'GET') event.respondWith(fetchOrRecall(event.request));
});
// #endif

self.addEventListener('activate', () => console.info(`${cacheName} is active`));
