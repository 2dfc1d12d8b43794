// Starts the worker that keeps a copy of each page for when the network fails.
(() => {
  const data = document.documentElement.dataset;
  if (top != self || "preview" in data || location.protocol == "file:") return;
  navigator.serviceWorker?.register(data.root + "sw.js").catch(() => {});

  // The worker was not there to see this first visit. The host may answer differently the second time.
  async function saveThisPage() {
    const response = await fetch(location.pathname, { cache: "force-cache" });
    const text = await response.clone().text();
    const isThisPage = text.includes(`data-key="${data.key}"`) && text.includes(`data-revision="${data.revision}"`);
    if (!response.ok || !isThisPage || !/<\/main>[^]*<\/script>/.test(text)) return;
    await (await caches.open("kawaraban")).put(location.pathname, response);
  }

  if (self.caches && !navigator.serviceWorker?.controller) saveThisPage().catch(() => {});
})();
