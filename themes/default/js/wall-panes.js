// The wall: its choice of area, its clock and pages, and an alarm for any rise that stays until someone acknowledges it.
(() => {
  const MINUTES = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
  const nowAs = (parts) => new Date().toLocaleString(document.documentElement.lang, { timeZone: "Asia/Tokyo", ...parts });
  const byId = (id) => document.getElementById(id);
  const select = byId("controls").querySelector("select");
  const rise = byId("rise");
  const view = kawarabanWallView(draw);
  const { cards, pathOf } = view;
  const places = kawarabanPager(() => byId("places"), { keepsTop: true });
  const turning = [places, kawarabanPager(() => byId("stations")), kawarabanPager(() => rise)];
  const pagers = [...turning, kawarabanPager(() => byId("latest"))];
  const alarm = kawarabanAlarm(cards);
  const risen = new Set();
  let audio;

  function chosen() {
    const hash = location.hash.slice(1);
    const isKnown = /^\d{7}$/.test(hash) || [...select.options].some((option) => option.value === hash);
    return isKnown ? hash : byId("panes").dataset.town || "all";
  }

  function offer(towns, wanted) {
    const options = towns.map((town) => new Option(alarm.wordsOf(town), town.getAttribute("href").match(/\d+/)[0]));
    if (wanted.length === 7 && !options.some((option) => option.value === wanted)) options.push(new Option(wanted, wanted));
    select.querySelector("optgroup").replaceChildren(...options);
    select.value = wanted;
    const [option] = select.selectedOptions;
    const isEverywhere = wanted === "all" && !("narrowed" in option.dataset);
    byId("area").textContent = isEverywhere ? "" : option.text;
  }

  function fit() {
    for (const pager of pagers) pager.fit();
  }

  // A banner that comes or goes changes the room, as a new window size does.
  const room = new ResizeObserver(() => requestAnimationFrame(fit));

  function draw() {
    const wanted = chosen();
    offer(view.draw(wanted), wanted);
    for (const card of cards()) card.classList.toggle("risen", risen.has(pathOf(card)));
    fit();
  }

  function watchRoom() {
    room.disconnect();
    room.observe(byId("panes"));
  }

  function beep() {
    if (!byId("sound").checked || rise.hidden) return;
    const tone = new OscillatorNode(audio, { frequency: 880 });
    tone.connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 0.6);
  }

  function raiseAlarm() {
    const lines = alarm.rises().map(({ key, path, words }) => {
      risen.add(path);
      // Nobody may come for days, so each level and each danger keeps one line, which says when.
      for (const old of rise.querySelectorAll("li")) if (old.dataset.key === key) old.remove();
      const line = Object.assign(document.createElement("li"), { textContent: words });
      Object.assign(line.dataset, { key, path, time: nowAs({ month: "short", day: "numeric", ...MINUTES }) });
      return line;
    });
    if (!lines.length) return;
    rise.querySelector("ul").prepend(...lines);
    rise.hidden = false;
    for (const pager of pagers) pager.rewind();
  }

  function tick() {
    const time = document.createElement("b");
    time.textContent = nowAs({ ...MINUTES, second: "2-digit" });
    byId("clock").replaceChildren(nowAs({ month: "short", day: "numeric", weekday: "short" }), " ", time);
  }

  document.addEventListener("kawaraban:update", () => {
    view.draw(chosen());
    raiseAlarm();
    draw();
    watchRoom();
    beep();
  });
  rise.querySelector("button").onclick = () => {
    rise.hidden = true;
    rise.querySelector("ul").replaceChildren();
    risen.clear();
    draw();
  };
  // Browsers allow sound only after a click.
  byId("sound").onchange = () => {
    audio ||= new AudioContext();
  };
  select.onchange = () => location.replace(`#${select.value}`);
  addEventListener("hashchange", () => {
    for (const pager of pagers) pager.rewind();
    draw();
  });
  addEventListener("storage", draw);
  setInterval(beep, 10000);
  setInterval(() => {
    if (!byId("hold").checked) for (const pager of turning) pager.turn();
  }, 10000);
  setInterval(tick, 1000);
  tick();
  byId("controls").hidden = byId("clock").hidden = false;
  draw();
  watchRoom();
})();
