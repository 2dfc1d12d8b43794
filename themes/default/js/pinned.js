// The reader's pinned areas, each with its row from the lists below.
(() => {
  const areas = kawarabanAreas(draw);
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

  function badgesOf(path, listed, section) {
    const badges = [...(listed?.closest("li")?.querySelectorAll(".mark,.badge") || [])];
    if (badges.length) return badges.map((badge) => badge.cloneNode(true));
    const doubt = listed?.closest("#calm") ? "" : areas.doubt(path);
    return [make("span", { className: doubt ? "badge unknown" : "badge none", textContent: doubt || section.dataset.calm })];
  }

  function rowOf(path, pins, section) {
    // The latest bulletins have the level that each had then.
    const listed = [...document.querySelectorAll(`.columns a[href="${path}"]`)].find((link) => !link.closest("#latest"));
    const state = make("span");
    for (const badge of badgesOf(path, listed, section)) state.append(badge, " ");
    const remove = make("button", { textContent: section.dataset.remove });
    remove.setAttribute("aria-label", `${section.dataset.remove} ${pins[path]}`);
    remove.onclick = () => {
      delete pins[path];
      localStorage.kawarabanPins = JSON.stringify(pins);
      draw();
    };
    state.append(remove);
    const row = make("li");
    row.append(listed ? listed.cloneNode(true) : make("a", { href: path, textContent: pins[path] }), state);
    return row;
  }

  function draw() {
    const section = document.getElementById("pinned");
    if (!section) return;
    const pins = areas.pins();
    const rows = Object.keys(pins).map((path) => rowOf(path, pins, section));
    section.querySelector("ul").replaceChildren(...rows);
    section.hidden = !rows.length;
  }

  draw();
  document.addEventListener("kawaraban:update", draw);
  addEventListener("pageshow", draw);
})();
