// Keeps the last copy of each page visited, for when the network fails. It never stores the heartbeat, so a saved
// page finds that it cannot be had and says so.
const KEPT = 60;
const PATIENCE = 5000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

async function keep(path, response) {
  const cache = await caches.open("kawaraban");
  await cache.put(path, response);
  for (const key of (await cache.keys()).slice(0, -KEPT)) await cache.delete(key);
}

async function orSaved(path, network) {
  const saved = await caches.match(path).then((found) => found || caches.match(path.replace(/\/$/, "/index.html")));
  if (!saved) return network;
  const slow = new Promise((resolve) => setTimeout(resolve, PATIENCE, saved));
  return Promise.race([slow, network.then((response) => (response.status >= 500 ? saved : response), () => saved)]);
}

addEventListener("fetch", (event) => {
  const url = new URL(event.request.url);
  const opening = event.request.mode == "navigate";
  const page = opening ? !/\.(?!html$)\w+$/.test(url.pathname) : url.search.startsWith("?r=") && !url.pathname.endsWith(".js");
  if (!page || url.origin != location.origin) return;
  const network = fetch(event.request);
  event.waitUntil(network.then((response) => response.ok && keep(url.pathname, response.clone())).catch(() => {}));
  event.respondWith(opening ? orSaved(url.pathname, network) : network);
});
