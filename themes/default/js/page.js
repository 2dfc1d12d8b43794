// Says how fresh the page is, brings in new bulletins, and keeps a copy for when the network fails.
(() => {
  const html = document.documentElement;
  const data = html.dataset;
  const find = (selector) => document.querySelector(selector);
  const words = JSON.parse(find("#freshness").dataset.words);
  const pinned = "pinned" in data;
  const get = (url) => fetch(url, { cache: "no-cache", signal: AbortSignal.timeout?.(10000) });
  const say = (selector, text) => {
    const element = find(selector);
    if (element && element.textContent != text) element.textContent = text;
  };
  // `failure` is "offline" or "failed". `behind` is when the page was first seen to differ from the heartbeat.
  let beat, heard, failure, behind, busy;

  const stampOf = (status) => status && (status.checked_at || (!status.following && status.built_at));

  function show() {
    const stamp = stampOf(beat);
    const now = Date.now();
    // Also by how long the stamp has stood still, in case this device's clock is slow.
    const age = stamp ? Math.max(now - Date.parse(stamp), now - heard) / 1000 : Infinity;
    const old = age > data.limit ? "stale" : behind && now - behind > 90000 ? "behind" : "";
    const problem = failure == "offline" ? failure : pinned || !data.key ? "" : failure || old;
    data.freshness = problem == "offline" ? problem : problem ? "stale" : "fresh";
    find("#stale").hidden = !problem;
    say("#stale span", words[problem] || "");
    let line = words.unchecked;
    if (pinned) line = words.pinned;
    else if (stamp) {
      const [size, unit] = age < 7200 ? [60, "minute"] : age < 172800 ? [3600, "hour"] : [86400, "day"];
      const parts = { timeZone: "Asia/Tokyo", month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
      line = words[beat.checked_at ? "checked" : "built"]
        .replace("{time}", new Date(stamp).toLocaleString(html.lang, parts))
        .replace("{age}", age < 60 ? words.just_now : new Intl.RelativeTimeFormat(html.lang).format(-Math.floor(age / size), unit));
    }
    say("#checked span", line);
  }

  function swap(next) {
    const main = find("main");
    const twin = (element) => element?.id && next.getElementById(element.id);
    const anchor = scrollY && [...main.querySelectorAll("[id]")].findLast((each) => twin(each) && each.offsetHeight && each.getBoundingClientRect().top < 99);
    const top = anchor && anchor.getBoundingClientRect().top;
    const focus = document.activeElement;
    const holder = focus.closest("main [id]");
    const place = holder && [...holder.querySelectorAll(focus.tagName)].indexOf(focus);
    const summary = (page) => page.title + page.querySelector(".issued,.lead,.wall")?.textContent;
    const news = summary(next) != summary(document);
    for (const each of main.querySelectorAll("details")) if (twin(each)) twin(each).open = each.open;
    for (const each of main.querySelectorAll("[data-keep]")) twin(each)?.replaceWith(each);
    document.title = next.title;
    data.revision = next.documentElement.dataset.revision;
    main.replaceWith(next.querySelector("main"));
    (focus.isConnected ? focus : holder && find("#" + holder.id)?.querySelectorAll(focus.tagName)[place])?.focus({ preventScroll: true });
    document.dispatchEvent(new Event("kawaraban:update"));
    if (anchor) scrollBy(0, find("#" + anchor.id).getBoundingClientRect().top - top);
    if (news) {
      say("#news", words.updated + " " + next.title.split(" | ")[0]);
      setTimeout(say, 15000, "#news", "");
    }
  }

  async function catchUp() {
    const wanted = beat.pages?.[data.key] || "";
    if (data.key && wanted != data.revision) {
      // The query gets past a cache that still holds the old page.
      const response = await get(location.pathname + "?r=" + wanted);
      if (!response.ok) throw response;
      const next = new DOMParser().parseFromString(await response.text(), "text/html");
      const { key, revision } = next.documentElement.dataset;
      if (key != data.key) throw response;
      if (revision == wanted || (revision != data.revision && !(parseInt(revision) < parseInt(data.revision)))) swap(next);
    }
    // A revision starts with its newest telegram's time. If the heartbeat's is later, a bulletin is missing here;
    // any other difference may be a deploy that is still under way.
    const missing = parseInt(wanted) > (parseInt(data.revision) || 0);
    behind = !data.key || wanted == data.revision ? 0 : missing ? 1 : behind || Date.now();
  }

  async function poll() {
    if (beat) show();
    if (busy) return;
    busy = true;
    try {
      const response = await get(data.root + "api/v1/status.json");
      if (!response.ok) throw response;
      const status = await response.json();
      if (!Date.parse(status.built_at)) throw response;
      if (stampOf(status) != stampOf(beat)) heard = Date.now();
      beat = status;
      await catchUp();
      failure = "";
    } catch (error) {
      failure = error instanceof Response || error instanceof SyntaxError ? "failed" : "offline";
    }
    busy = false;
    show();
  }

  if (pinned && location.protocol == "file:") return show();
  say("#checked span", words.checking);
  poll();
  setInterval(poll, 20000);
  for (const event of ["online", "offline", "pageshow", "visibilitychange"]) addEventListener(event, poll, true);

  if (top == self && !("preview" in data) && location.protocol != "file:") {
    navigator.serviceWorker?.register(data.root + "sw.js").catch(() => {});
    // The worker was not there to see this first visit.
    if (!navigator.serviceWorker?.controller) self.caches?.open("kawaraban").then((cache) => cache.add(new Request(location.pathname, { cache: "force-cache" }))).catch(() => {});
  }
})();
