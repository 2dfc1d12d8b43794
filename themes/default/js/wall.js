// The wall as a list: a filter, and an alarm for any rise that stays up until someone acknowledges it.
(() => {
  const controls = document.getElementById("controls");
  const select = controls.querySelector("select");
  const rise = document.getElementById("rise");
  const cards = () => [...document.querySelectorAll(".wall li:not(.unlisted)")];
  const pathOf = (card) => card.querySelector("a").getAttribute("href");
  const alarm = kawarabanAlarm(cards);
  const risen = new Set();
  const areas = kawarabanAreas(filter);
  let audio;

  // A pinned area with no card is calm only if the site says so.
  function doubtfulCards(pins) {
    const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
    const listed = new Set(cards().map(pathOf));
    const doubtful = Object.keys(pins).filter((path) => !listed.has(path) && areas.doubt(path));
    return doubtful.map((path) => {
      const card = make("li", { className: "unknown unlisted" });
      card.append(make("a", { href: path, textContent: pins[path] }), make("b", { textContent: areas.doubt(path) }));
      return card;
    });
  }

  function filter() {
    const pins = areas.pins();
    const wanted = select.value;
    for (const card of cards()) {
      card.hidden = wanted === "pinned" ? !(pathOf(card) in pins) : !card.dataset.in.includes(wanted);
      card.classList.toggle("risen", risen.has(pathOf(card)));
    }
    for (const card of document.querySelectorAll(".unlisted")) card.remove();
    if (wanted === "pinned") [...document.querySelectorAll(".wall")].pop().append(...doubtfulCards(pins));
    document.getElementById("nothing").hidden = !!document.querySelector(".wall li:not([hidden])");
  }

  function beep() {
    if (!controls.querySelector("input").checked || rise.hidden) return;
    const tone = new OscillatorNode(audio, { frequency: 880 });
    tone.connect(audio.destination);
    tone.start();
    tone.stop(audio.currentTime + 0.6);
  }

  document.addEventListener("kawaraban:update", () => {
    filter();
    for (const { path, words } of alarm.rises()) {
      const line = document.createElement("li");
      line.textContent = words;
      rise.querySelector("ul").append(line);
      rise.hidden = false;
      risen.add(path);
    }
    filter();
    beep();
  });
  rise.querySelector("button").onclick = () => {
    rise.hidden = true;
    rise.querySelector("ul").replaceChildren();
    risen.clear();
    filter();
  };
  // Browsers allow sound only after a click.
  controls.querySelector("input").onchange = () => {
    audio ||= new AudioContext();
  };
  select.onchange = () => {
    history.replaceState(null, "", `#${select.value}`);
    filter();
  };
  select.value = location.hash.slice(1);
  if (select.selectedIndex < 0) select.value = "";
  setInterval(beep, 10000);
  controls.hidden = false;
  filter();
})();
