// Sorts a page's shelters by distance. The position never leaves the browser: a town of several pages has them all
// fetched, since fetching only the near ones would tell the host where the reader is.
(() => {
  const METRES_A_DEGREE = 111200;
  const RANK = { open: 0, crowded: 0, full: 2, closed: 2 };
  const find = (selector) => document.querySelector(selector);
  let here;

  function say(key) {
    find("#nearest small").textContent = JSON.parse(find("#nearest").dataset.words)[key];
  }

  function metresTo(row) {
    if (!row.dataset.at) return Number.MAX_VALUE;
    const [north, east] = row.dataset.at.split(",");
    const across = (east - here.longitude) * Math.cos((here.latitude * Math.PI) / 180);
    return Math.hypot(north - here.latitude, across) * METRES_A_DEGREE;
  }

  async function rowsOf(file) {
    if (location.pathname.replace(/\.html$/, "").endsWith(file.replace(/\.html$/, ""))) return [];
    const response = await fetch(`${file}?r=${document.documentElement.dataset.revision}`);
    if (!response.ok) throw response;
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    // Their numbers are those of another page's map.
    for (const number of page.querySelectorAll("#places i")) number.remove();
    return [...page.querySelectorAll("#places li")];
  }

  function label(row, metres) {
    row.querySelector(".distance")?.remove();
    if (!row.dataset.at) return;
    const text = metres < 995 ? `${Math.round(metres / 10) * 10} m` : `${(metres / 1000).toFixed(1)} km`;
    row.querySelector("h3").append(Object.assign(document.createElement("span"), { className: "distance", textContent: text }));
  }

  function markHere() {
    const map = find("#map svg");
    if (!map) return;
    const [xScale, yScale, xShift, yShift] = map.dataset.projection.split(",").map(Number);
    const cross = find(".here") || map.appendChild(document.createElementNS(map.namespaceURI, "path"));
    cross.setAttribute("class", "here");
    cross.setAttribute("d", `M${here.longitude * xScale + xShift - 24} ${here.latitude * yScale + yShift}h48m-24-24v48`);
  }

  function sort(others) {
    const list = find("#places");
    const rows = [...list.children, ...others].map((row) => ({ row, rank: RANK[row.dataset.state] ?? 1, metres: metresTo(row) }));
    rows.sort((one, other) => one.rank - other.rank || one.metres - other.metres);
    for (const { row, metres } of rows) {
      label(row, metres);
      list.append(row);
    }
    markHere();
  }

  async function arrange() {
    const control = find("#nearest");
    const files = control.dataset.parts.split(" ").filter(Boolean);
    const failed = [];
    control.dataset.parts = "";
    sort([]);
    say("working");
    const pages = await Promise.all(files.map((file) => rowsOf(file).catch(() => failed.push(file) && [])));
    if (!control.isConnected) return;
    control.dataset.parts = failed.join(" ");
    sort(pages.flat());
    if (files.length) for (const areas of document.querySelectorAll(".areas,.share")) areas.hidden = !failed.length;
    say(failed.length ? "partly" : "sorted");
  }

  function located({ coords }) {
    here = coords;
    arrange();
  }

  function start() {
    const control = find("#nearest");
    if (!control || !navigator.geolocation) return;
    control.hidden = false;
    control.querySelector("button").onclick = () => {
      say("working");
      navigator.geolocation.getCurrentPosition(located, () => say("refused"), { timeout: 15000, maximumAge: 60000 });
    };
    if (here) arrange();
  }

  start();
  document.addEventListener("kawaraban:update", start);
})();
