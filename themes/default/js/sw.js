// Keeps the last copy of each page visited, for when the network or the host fails. It never stores the heartbeat,
// so a saved page finds that it cannot be had and says so. docs/browsers.md gives the rules.
const KEPT = 60;
const PATIENCE = 5000;

addEventListener("install", () => skipWaiting());
addEventListener("activate", (event) => event.waitUntil(clients.claim()));

// A host may send a.html on to a, and index.html on to its folder.
const bare = (url) => new URL(url).pathname.replace(/\.html$/, "").replace(/\/(index)?$/, "");

// The whole page of this site that a response holds, or nothing if it holds anything else: an error, a host's own
// "busy" page, a page that was cut short, or the home page standing in for one in a folder.
async function readPage(response, url) {
  if (!response.ok) return;
  const text = await response.clone().text();
  const tag = text.match(/<html\b[^>]*>/i)?.[0] || "";
  const attribute = (name) => tag.match(` ${name}="([^"]*)"`)?.[1];
  const root = attribute("data-root");
  const isInItsFolder = root !== undefined && new URL(root || ".", url).href === registration.scope;
  const isWhole = /<\/main>.*<\/script>/s.test(text);
  if (!isInItsFolder || !isWhole) return;
  const [key, revision, language] = ["data-key", "data-revision", "lang"].map(attribute);
  return { url, text, key, revision, language, headers: response.headers };
}

// The saved pages whose addresses pass `wanted`, the newest first.
async function savedPages(wanted) {
  const cache = await caches.open("kawaraban");
  const requests = (await cache.keys()).filter((request) => wanted(request.url)).reverse();
  const read = async (request) => readPage(await cache.match(request, { ignoreVary: true }), request.url);
  return (await Promise.all(requests.map(read))).filter(Boolean);
}

const savedPage = (url) =>
  savedPages((other) => bare(other) === bare(url)).then(
    (pages) => pages[0],
    () => {},
  );

// A page with a key shows the present state. One without, such as the site's own 404 page, never takes its place.
const mayReplace = (page, saved) => page && (page.key || !saved?.key);

async function keep(url, response) {
  const page = await readPage(response, url);
  if (!mayReplace(page, await savedPage(url))) return;
  const cache = await caches.open("kawaraban");
  await cache.put(url, response);
  for (const key of (await cache.keys()).slice(0, -KEPT)) await cache.delete(key);
}

// Pages with one key show one place: a town at the top of its own site and in its folder, and in each language.
// If another of them was saved later and says something else, the reader is sent there.
async function newestCopy(saved, wasRefused) {
  const twins = saved.key ? (await savedPages(() => true).catch(() => [])).filter((page) => page.key === saved.key) : [];
  const current = twins.filter((page) => page.revision === twins[0].revision);
  const isOutdated = current.length && current[0].revision !== saved.revision;
  if (isOutdated) return Response.redirect((current.find((page) => page.language === saved.language) || current[0]).url);
  // The heartbeat lists neither a calm page nor one that has left the site. With a revision that the heartbeat
  // lacks, a calm copy is out of date until it has been fetched again.
  const text = wasRefused ? saved.text.replace('data-revision=""', 'data-revision="0"') : saved.text;
  return new Response(text, { headers: saved.headers });
}

// An editor may withdraw a page, and S3 answers 403 for one that is gone.
const isWithdrawn = (saved, { status }) =>
  !saved.key && (status === 404 || status === 410 || (status === 403 && saved.url.includes("/pages/")));

// Whether the host's answer is to be shown, although there is a saved copy.
async function isBetter(response, saved) {
  if (response.type !== "opaqueredirect") {
    return isWithdrawn(saved, response) || mayReplace(await readPage(response, saved.url), saved);
  }
  // Another host cannot be read from here, and may be the site's new home.
  const end = await fetch(saved.url, { mode: "same-origin" }).catch(() => {});
  return !end || (end.ok && (await end.text()).includes(" data-root="));
}

async function orSaved(url, network) {
  const saved = await savedPage(url);
  if (!saved) return network;
  let wasRefused = false;
  const answer = network.then(async (response) => {
    wasRefused = !(await isBetter(response, { ...saved, url }));
    return !wasRefused && response;
  });
  const slow = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  return (await Promise.race([slow, answer.catch(() => {})])) || newestCopy(saved, wasRefused);
}

addEventListener("fetch", (event) => {
  const { origin, pathname, search } = new URL(event.request.url);
  const isOpening = event.request.mode === "navigate";
  const isPage = isOpening ? !/\.(?!html$)\w+$/.test(pathname) : search.startsWith("?r=") && !pathname.endsWith(".js");
  if (!isPage || origin !== location.origin) return;
  const network = fetch(event.request);
  event.waitUntil(network.then((response) => keep(origin + pathname, response.clone())).catch(() => {}));
  event.respondWith(isOpening ? orSaved(origin + pathname, network) : network);
});
