// Fills the wall for what is chosen: "all", a prefecture, a municipality or "pinned".
self.kawarabanWallView = (redraw) => {
  const STATION_LAYOUTS = { 1: " sparse alone", 2: " sparse", 3: " paired", 4: " paired" };
  const find = (selector) => document.querySelector(selector);
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const words = JSON.parse(find("#freshness").dataset.words);
  const areas = kawarabanAreas(redraw);
  const detailsOf = kawarabanDetails(redraw);
  const pathOf = (card) => card.querySelector("a").getAttribute("href");
  const cards = () => all(".wall li:not(.unlisted)");
  const isLoaded = (details) => typeof details !== "string";
  let ownParts;

  // The page's own parts are the whole site's. While a prefecture's have not come, none is shown.
  function showParts(details) {
    if (ownParts?.main !== find("main")) ownParts = { main: find("main"), parts: all("[data-part]") };
    for (const own of ownParts.parts) {
      const selector = `[data-part=${own.dataset.part}]`;
      let part = own;
      if (details) part = isLoaded(details) ? details.querySelector(selector).cloneNode(true) : own.cloneNode();
      if (details && !isLoaded(details)) part.hidden = true;
      find(selector).replaceWith(part);
    }
  }

  function prefectureOf(path) {
    const [code] = path.match(/\d+/);
    return code.length === 7 ? code.slice(0, 2) : JSON.parse(find("#panes").dataset.homes)[code];
  }

  function doubtfulCard(path, name, doubt) {
    const card = make("li", { className: "unknown unlisted" });
    card.append(make("a", { href: path, textContent: name }), make("b", { textContent: doubt }));
    return card;
  }

  // An area with no card of its own is calm only if the site says so.
  function doubtOf(path, details, office, isPinned) {
    if (isPinned) return areas.doubt(path);
    if (office) return "";
    return words[{ loading: "pin_asking", failed: "pin_unsure" }[details] || "pin_gone"];
  }

  // Returns the details of each, loaded or not.
  function showOffices(names, isPinned) {
    const listed = new Map(cards().map((card) => [pathOf(card), card]));
    const stations = new Map();
    const needed = [];
    for (const [path, name] of Object.entries(names)) {
      const details = detailsOf(prefectureOf(path));
      const office = isLoaded(details) && details.querySelector(`[data-page="${path}"]`)?.cloneNode(true);
      const doubt = listed.has(path) ? "" : doubtOf(path, details, office, isPinned);
      const card = doubt ? doubtfulCard(path, office ? office.querySelector("a").textContent : name, doubt) : listed.get(path);
      if (doubt) find(".wall").append(card);
      needed.push(details);
      if (!office) continue;
      card?.classList.add("tabled");
      if (card) card.append(...all(".hazards", office));
      else find("#offices").append(office);
      const keys = JSON.parse(office.dataset.stations);
      for (const station of all("[data-key]", details)) if (keys.includes(station.dataset.key)) stations.set(station.dataset.key, station);
    }
    const worstFirst = [...stations.values()].sort((one, other) => other.dataset.rank - one.dataset.rank);
    find("#stations ul").append(...worstFirst.map((station) => station.cloneNode(true)));
    find("#stations .paged").className = `paged${STATION_LAYOUTS[stations.size] || ""}`;
    find("#no-stations").hidden = stations.size > 0 || needed.some((details) => details === "loading" || details === "failed");
    return needed;
  }

  function mark(paths) {
    for (const area of all(".land a")) {
      const isChosen = paths.includes(area.getAttribute("href"));
      area.classList.toggle("chosen", isChosen);
      if (isChosen) area.parentNode.append(area); // So that no neighbour covers its outline.
    }
  }

  function namesFor(wanted) {
    if (wanted === "pinned") return areas.pins();
    return wanted.length === 7 ? { [`municipalities/${wanted}.html`]: wanted } : null;
  }

  // The one prefecture that the view lies in, if there is one.
  function regionOf(wanted, paths) {
    if (wanted !== "pinned") return wanted === "all" ? "" : wanted.slice(0, 2);
    const regions = new Set(paths.map(prefectureOf).filter(Boolean));
    return regions.size === 1 && !regions.has("00") ? [...regions][0] : "";
  }

  function draw(wanted) {
    const names = namesFor(wanted);
    const paths = Object.keys(names || {});
    for (const added of all(".unlisted, .wall .hazards, #offices li, #stations li")) added.remove();
    for (const card of cards()) card.hidden = names ? !(pathOf(card) in names) : wanted !== "all" && !card.dataset.in.includes(wanted);
    for (const card of all(".tabled")) card.classList.remove("tabled");
    find("main").dataset.view = names ? "office" : "region";
    const region = regionOf(wanted, paths);
    const details = region && detailsOf(region);
    showParts(details);
    const needed = names ? showOffices(names, wanted === "pinned") : [];
    mark(paths);
    find("#incomplete").hidden = ![details, ...needed].includes("failed");
    find("#no-pins").hidden = !names || paths.length > 0;
    const shown = all(".wall li:not([hidden])").length;
    const lines = all(".wall li:not([hidden]) p:not([hidden])").length;
    const isCalm = wanted === "pinned" ? paths.length > 0 : find("#panes").dataset.calm.split(" ").includes(wanted);
    find("#nothing").hidden = shown > 0 || !isCalm;
    // A pinned river says nothing of the weather in its towns.
    const isOfRivers = Boolean(names) && paths.some((path) => path.startsWith("rivers/"));
    const [ofEveryHazard, ofRivers] = find("#nothing").children;
    [ofEveryHazard.hidden, ofRivers.hidden] = [isOfRivers, !isOfRivers];
    const panes = find("#panes").classList;
    panes.toggle("office", Boolean(names));
    panes.toggle("single", paths.length === 1);
    panes.toggle("ungauged", Boolean(names) && !find("#no-stations").hidden);
    panes.toggle("roomy", !names && shown <= 12);
    find("#places .paged").className = `paged${shown > 24 ? " crowded" : ""}${shown + lines < 5 ? " sparse" : ""}`;
    return details && isLoaded(details) ? all("[data-page^=m] > a", details) : [];
  }

  return { draw, cards, pathOf };
};
