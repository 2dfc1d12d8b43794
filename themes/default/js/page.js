// Says how fresh the page is, and fetches a newer one. docs/browsers.md gives the rules.
(() => {
  const html = document.documentElement;
  const data = html.dataset;
  const find = (selector) => document.querySelector(selector);
  const words = JSON.parse(find("#freshness").dataset.words);
  const pinned = "pinned" in data;
  const say = (selector, text) => {
    const element = find(selector);
    if (element && element.textContent !== text) element.textContent = text;
  };
  // `failure` is "offline" or "failed". On the clock of `elapsed`, `born` is when the heartbeat's stamp was new,
  // and `overdue` when a page that differs from the heartbeat must say so.
  let beat, born, future, failure, overdue, busy;

  // The date can be set back and the browser's timer stops in sleep, so each step counts the longer of the two.
  let total = 0;
  let date = Date.now();
  let timer = performance.now();
  function elapsed() {
    const [lastDate, lastTimer] = [date, timer];
    date = Date.now();
    timer = performance.now();
    total += Math.max(date - lastDate, timer - lastTimer);
    return total;
  }

  // The time limit covers the body too, which can hang after the headers have come.
  async function get(url) {
    const request = new AbortController();
    const limit = setTimeout(() => request.abort(), 10000);
    try {
      const response = await fetch(url, { cache: "no-cache", signal: request.signal });
      if (!response.ok) throw response;
      return [await response.text(), response];
    } finally {
      clearTimeout(limit);
    }
  }

  function hostTime({ headers }, built) {
    const sent = Date.parse(headers.get("date"));
    if (!sent) return Date.now();
    const cached = Math.max(parseInt(headers.get("age"), 10) || 0, 0) * 1000;
    // Some caches send Age and also renew Date. That is believed only if it is possible and this device agrees.
    const renewed = sent - cached > built - 5000 && Math.abs(sent - Date.now()) < 60000;
    return renewed ? sent : sent + cached;
  }

  const stampOf = (status) => status && (status.checked_at || (!status.following && status.built_at));

  function problemAt(age) {
    if (failure === "offline") return failure;
    if (pinned || !data.key) return "";
    if (failure) return failure;
    if (beat.incomplete) return "incomplete";
    if (future) return "future";
    if (!(age <= data.limit)) return "stale";
    return elapsed() >= overdue ? "behind" : "";
  }

  function ago(age) {
    if (age < 60) return words.just_now;
    let [size, unit] = [60, "minute"];
    if (age >= 7200) [size, unit] = [3600, "hour"];
    if (age >= 172800) [size, unit] = [86400, "day"];
    return new Intl.RelativeTimeFormat(html.lang).format(-Math.floor(age / size), unit);
  }

  function show() {
    const age = (elapsed() - born) / 1000;
    const problem = problemAt(age);
    const freshness = problem ? "stale" : "fresh";
    data.freshness = problem === "offline" ? problem : freshness;
    find("#stale").hidden = !problem;
    say("#stale span", words[problem] || "");
    let line = words.unchecked;
    if (pinned) line = words.pinned;
    else if (age >= 0 && !future) {
      const parts = { timeZone: "Asia/Tokyo", month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
      line = words[beat.checked_at ? "checked" : "built"]
        .replace("{time}", new Date(stampOf(beat)).toLocaleString(html.lang, parts))
        .replace("{age}", ago(age));
    }
    say("#checked span", line);
  }

  // Given the `known` heartbeat, pulse.js may bring it up to date for less.
  async function listen(known) {
    const asked = elapsed();
    const [text, response] = await (self.kawarabanPulse || get)(`${data.root}api/v1/status.json`, get, known);
    const status = JSON.parse(text);
    const built = Date.parse(status?.built_at);
    if (!built) throw response;
    const now = hostTime(response, built);
    const stamp = Date.parse(stampOf(status));
    const birth = asked - Math.max(now - stamp, 0);
    // A stamp never grows younger, whatever a cache or a clock says later.
    born = beat && stampOf(status) === stampOf(beat) ? Math.min(born, birth) : birth;
    future = stamp - now > 120000 || built - now > 120000;
    beat = status;
  }

  // A revision starts with its newest telegram's time.
  const isBefore = (revision, other) => (parseInt(revision, 10) || 0) < parseInt(other, 10);

  async function catchUp() {
    const wanted = beat.pages?.[data.key] || "";
    if (data.key && wanted !== data.revision) {
      // Unless a bulletin is missing here, the difference may be a deploy that is still under way.
      overdue = isBefore(data.revision, wanted) ? 0 : overdue ?? elapsed() + 90000;
      await kawarabanLater();
      if (self.kawarabanUpdate) await kawarabanUpdate(wanted, get, say, isBefore);
      else overdue = 0;
    }
    if (wanted === data.revision) overdue = undefined;
  }

  async function poll(event) {
    if (beat) show();
    if (busy) return;
    busy = true;
    let patience;
    try {
      await listen(!event && !failure && beat);
      // What the heartbeat says does not wait for a slow page.
      patience = setTimeout(show, 2000);
      await catchUp();
      failure = "";
    } catch (error) {
      failure = error instanceof Response || error instanceof SyntaxError ? "failed" : "offline";
    }
    clearTimeout(patience);
    busy = false;
    show();
  }

  if (pinned && location.protocol === "file:") return show();
  say("#checked span", words.checking);
  poll();
  setInterval(poll, 20000);
  for (const event of ["online", "offline", "pageshow", "visibilitychange"]) addEventListener(event, poll, true);
})();
