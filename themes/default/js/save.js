// Starts the worker that keeps a copy of each page for when the network fails.
(() => {
  const data = document.documentElement.dataset;
  if (top != self || "preview" in data || location.protocol == "file:") return;
  navigator.serviceWorker?.register(data.root + "sw.js").catch(() => {});
  // The worker was not there to see this first visit.
  if (!navigator.serviceWorker?.controller) {
    const page = new Request(location.pathname, { cache: "force-cache" });
    self.caches?.open("kawaraban").then((cache) => cache.add(page)).catch(() => {});
  }
})();
