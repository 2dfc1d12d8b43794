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

// A host may send a.html on to a, and index.html on to its folder.
const bare = (path) => path.replace(/\.html$/, "").replace(/\/(index)?$/, "");

async function savedCopy(path) {
  const cache = await caches.open("kawaraban");
  // In the order of saving, so the last is the newest.
  const key = (await cache.keys()).filter((request) => bare(new URL(request.url).pathname) == bare(path)).pop();
  const saved = key && (await cache.match(key, { ignoreVary: true }));
  // A browser will not open a response that came through a redirect.
  return saved?.redirected ? new Response(await saved.blob(), { headers: saved.headers }) : saved;
}

async function orSaved(path, network) {
  const saved = await savedCopy(path).catch(() => {});
  if (!saved) return network;
  const whole = network.then(async (response) => {
    if (response.ok) await response.clone().blob();
    return response.status >= 500 ? saved : response;
  });
  const slow = new Promise((resolve) => setTimeout(resolve, PATIENCE, saved));
  return Promise.race([slow, whole.catch(() => saved)]);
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
