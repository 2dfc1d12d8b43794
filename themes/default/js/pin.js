// The button that pins this area to the front page. Pins stay in the reader's browser.
(() => {
  const button = document.getElementById("pin");
  if (!button) return;
  const { path, name } = button.dataset;
  const pins = () => JSON.parse(localStorage.kawarabanPins || "{}");
  try {
    button.setAttribute("aria-pressed", path in pins());
    button.hidden = false;
  } catch {}
  button.onclick = () => {
    const all = pins();
    if (path in all) delete all[path];
    else all[path] = name;
    localStorage.kawarabanPins = JSON.stringify(all);
    button.setAttribute("aria-pressed", path in all);
  };
})();
