// The reader's pinned areas, each with its row from the lists below.
(() => {
  function draw() {
    const section = document.getElementById("pinned");
    if (!section) return;
    let pins = {};
    try {
      pins = JSON.parse(localStorage.kawarabanPins || "{}");
    } catch {}
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const paths = Object.keys(pins).filter((path) => /^(rivers|municipalities)\/\d+\.html$/.test(path));
    const rows = paths.map((path) => {
      const listed = document.querySelector(`.columns a[href="${path}"]`);
      const row = make("li");
      const state = make("span");
      const badges = listed?.closest("li").querySelectorAll(".mark,.badge") || [];
      for (const badge of badges) state.append(badge.cloneNode(true), " ");
      // Every area with anything to report is listed, so one that is not has no bulletin.
      if (!badges.length) state.append(make("span", { className: "badge none", textContent: section.dataset.calm }));
      const name = listed ? listed.cloneNode(true) : make("a", { href: path, textContent: pins[path] });
      const remove = make("button", { textContent: section.dataset.remove, ariaLabel: `${section.dataset.remove} ${pins[path]}` });
      remove.onclick = () => {
        delete pins[path];
        localStorage.kawarabanPins = JSON.stringify(pins);
        draw();
      };
      state.append(remove);
      row.append(name, state);
      return row;
    });
    section.querySelector("ul").replaceChildren(...rows);
    section.hidden = !rows.length;
  }
  draw();
  document.addEventListener("kawaraban:update", draw);
  addEventListener("pageshow", draw);
})();
