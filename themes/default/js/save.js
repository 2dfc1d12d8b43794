// Starts the worker that keeps a copy of each page for when the network fails.
(() => {
  const data = document.documentElement.dataset;
  if (top !== self || "preview" in data || location.protocol === "file:") return;
  navigator.serviceWorker?.register(`${data.root}sw.js`).catch(() => {});

  // The worker was not there to see this first visit. The host may answer differently the second time.
  async function saveThisPage() {
    const response = await fetch(location.pathname, { cache: "force-cache" });
    const text = await response.clone().text();
    const isThisPage = text.includes(`data-key="${data.key}"`) && text.includes(`data-revision="${data.revision}"`);
    if (!response.ok || !isThisPage || !/<\/main>.*<\/script>/s.test(text)) return;
    await (await caches.open("kawaraban")).put(location.pathname, response);
  }

  if (self.caches && !navigator.serviceWorker?.controller) saveThisPage().catch(() => {});

  // Where to go is needed most when the network has failed, so it is saved unasked, with the pages that it marks.
  // The worker keeps any page that is fetched with `?r=`.
  async function saveWhereToGo() {
    const link = document.querySelector("#where-to-go a[data-save]");
    if (!link || !navigator.serviceWorker?.controller) return;
    const save = (address) => fetch(`${new URL(address, link.href).pathname}?r=${data.revision}`);
    const text = await (await save(link.href)).text();
    for (const [, part] of text.matchAll(/<a href="([^"]+)"[^>]* data-save>/g)) await save(part);
  }

  const trySaving = () => saveWhereToGo().catch(() => {});
  trySaving();
  navigator.serviceWorker?.addEventListener("controllerchange", trySaving);
  document.addEventListener("kawaraban:update", trySaving);
})();
