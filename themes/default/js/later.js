// Loads what neither the first paint nor the banner needs. The theme puts its address in `kawarabanLaterPath`.
// It settles on success, failure or after ten seconds, and tries again whenever it is called without having loaded.
self.kawarabanLater = () =>
  self.kawarabanUpdate ||
  new Promise((onload) => {
    const src = document.documentElement.dataset.root + kawarabanLaterPath;
    document.head.append(Object.assign(document.createElement("script"), { src, onload, onerror: onload }));
    setTimeout(onload, 10000);
  });
// The page and its heartbeat have the network to themselves for a second.
setTimeout(kawarabanLater, 1000);
setInterval(kawarabanLater, 20000);
