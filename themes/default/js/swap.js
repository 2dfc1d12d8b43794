// Puts a newer page in this one's place, keeping the reader's position, focus and open sections.
(() => {
  function swap(next, say) {
    const main = document.querySelector("main");
    const twin = (element) => element?.id && next.getElementById(element.id);
    const isPassed = (element) => twin(element) && element.offsetHeight && element.getBoundingClientRect().top < 99;
    const anchor = scrollY ? [...main.querySelectorAll("[id]")].filter(isPassed).pop() : undefined;
    const top = anchor?.getBoundingClientRect().top;
    const focus = document.activeElement;
    const holder = focus.closest("main [id]");
    const place = holder && [...holder.querySelectorAll(focus.tagName)].indexOf(focus);
    // The wall's own script adds these again.
    for (const card of main.querySelectorAll(".unlisted")) card.remove();
    const summary = (page) => page.title + page.querySelector(".issued,.lead,.wall")?.textContent;
    const news = summary(next) !== summary(document);

    for (const section of main.querySelectorAll("details")) if (twin(section)) twin(section).open = section.open;
    for (const kept of main.querySelectorAll("[data-keep]")) twin(kept)?.replaceWith(kept);
    main.replaceWith(next.querySelector("main"));
    document.title = next.title;
    document.documentElement.dataset.revision = next.documentElement.dataset.revision;

    const successor = holder && document.getElementById(holder.id)?.querySelectorAll(focus.tagName)[place];
    (focus.isConnected ? focus : successor)?.focus({ preventScroll: true });
    document.dispatchEvent(new Event("kawaraban:update"));
    const moved = anchor && document.getElementById(anchor.id);
    if (moved) scrollBy(0, moved.getBoundingClientRect().top - top);
    if (news) {
      const words = JSON.parse(document.getElementById("freshness").dataset.words);
      say("#news", `${words.updated} ${next.title.split(" | ")[0]}`);
      setTimeout(say, 15000, "#news", "");
    }
  }

  // The heartbeat names the `wanted` revision. The rest are page.js's own functions.
  self.kawarabanUpdate = async (wanted, get, say, isBefore) => {
    const shown = document.documentElement.dataset;
    // The query gets past a cache that still holds the old page.
    const [text, response] = await get(`${location.pathname}?r=${wanted}`);
    const next = new DOMParser().parseFromString(text, "text/html");
    const { key, revision } = next.documentElement.dataset;
    const isWhole = /<\/main>.*<\/script>/s.test(text);
    if (key !== shown.key || !isWhole) throw response;
    const newer = revision !== shown.revision && !isBefore(revision, shown.revision);
    if (revision === wanted || newer) swap(next, say);
  };
})();
