// Loads a prefecture's details for the wall. The page names each file by a hash of its content, so what is loaded
// is exactly as new as the page, and the page answers to the heartbeat.
self.kawarabanDetails = (onChange) => {
  const loaded = new Map();
  const asked = new Map();
  const PATIENCE = 5000;

  self.kawarabanWall = (html) => {
    const template = document.createElement("template");
    template.innerHTML = html;
    loaded.set(document.currentScript.dataset.path, template.content);
  };

  function load(path) {
    const script = document.createElement("script");
    const settle = () => {
      if (asked.has(path) && !loaded.has(path)) asked.set(path, "failed");
      onChange();
    };
    const patience = setTimeout(settle, PATIENCE);
    script.dataset.path = path;
    script.src = document.documentElement.dataset.root + path;
    script.onload = script.onerror = () => {
      clearTimeout(patience);
      script.remove();
      settle();
    };
    document.head.append(script);
  }

  const files = () => JSON.parse(document.getElementById("panes").dataset.files);
  function forgetOld() {
    const named = Object.values(files());
    for (const path of asked.keys()) {
      if (named.includes(path)) continue;
      asked.delete(path);
      loaded.delete(path);
    }
  }
  const retry = () => [...asked.keys()].filter((path) => !loaded.has(path)).forEach(load);
  setInterval(retry, 15000);
  addEventListener("online", retry);
  document.addEventListener("kawaraban:update", forgetOld);

  // A prefecture's parts, or why there are none: "absent", "loading" or "failed".
  return (prefecture) => {
    const path = files()[prefecture];
    if (!path) return "absent";
    if (!asked.has(path)) {
      asked.set(path, "loading");
      load(path);
    }
    return loaded.get(path) || asked.get(path);
  };
};
