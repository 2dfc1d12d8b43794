// Loads the interactive chart when the reader asks for it.
(() => {
  function offer() {
    const box = document.getElementById("explorer");
    if (!box?.hidden) return;
    const root = document.documentElement.dataset.root;
    const add = (tag, properties) => new Promise((onload, onerror) => document.head.append(Object.assign(document.createElement(tag), properties, { onload, onerror })));
    const button = box.firstChild;
    button.onclick = async () => {
      button.disabled = true;
      try {
        await add("link", { rel: "stylesheet", href: root + box.dataset.style });
        for (const file of box.dataset.files.split(" ")) {
          await add("script", { src: root + file });
          // Plotly comes first, and loads without an error even in a browser that cannot parse it.
          if (!self.Plotly) throw new Error(file);
        }
      } catch {
        box.lastChild.textContent = box.dataset.failed;
        button.disabled = false;
      }
    };
    box.hidden = false;
  }
  offer();
  document.addEventListener("kawaraban:update", offer);
})();
