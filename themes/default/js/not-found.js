// A host serves this page at any depth. With no `url` setting, it looks upward for the top of the site.
(async () => {
  if (document.documentElement.dataset.root || location.protocol === "file:") return;
  for (let depth = 0; depth < location.pathname.split("/").length - 1; depth++) {
    const root = "../".repeat(depth);
    if (!(await fetch(`${root}api/v1/status.json`, { method: "HEAD" }).catch(() => ({}))).ok) continue;
    for (const link of document.querySelectorAll('a:not([href^="http"],[href^="#"])')) link.href = root + link.getAttribute("href");
    return;
  }
})();
