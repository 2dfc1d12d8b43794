// What the site says of a pinned area that this page does not list. Absence from a list never means calm.
self.kawarabanAreas = (onAnswer) => {
  const root = document.documentElement.dataset.root;
  const words = JSON.parse(document.getElementById("freshness").dataset.words);
  const answers = new Map();

  async function ask(path) {
    const request = new AbortController();
    setTimeout(() => request.abort(), 10000);
    let answer = "unsure";
    try {
      const response = await fetch(`${root}api/v1/${path.replace(/html$/, "json")}`, { cache: "no-cache", signal: request.signal });
      if (response.status === 404) answer = "gone";
      else if (response.ok) answer = (await response.json()).verdict.calm === true ? "calm" : "check";
    } catch {}
    if (answers.get(path) === answer) return;
    answers.set(path, answer);
    onAnswer();
  }

  const askAgain = () => [...answers.keys()].forEach(ask);
  setInterval(askAgain, 60000);
  for (const event of ["online", "visibilitychange"]) addEventListener(event, askAgain, true);
  // An area may have left the page's lists because the site dropped it.
  document.addEventListener("kawaraban:update", () => answers.clear());

  return {
    pins() {
      try {
        const saved = Object.entries(JSON.parse(localStorage.kawarabanPins));
        return Object.fromEntries(saved.filter(([path]) => /^(rivers|municipalities)\/\d+\.html$/.test(path)));
      } catch {
        return {};
      }
    },
    // Why the area cannot be called calm, in words; empty if it can.
    doubt(path) {
      if (!answers.has(path)) {
        answers.set(path, "asking");
        ask(path);
      }
      const answer = answers.get(path);
      return answer === "calm" ? "" : words[`pin_${answer}`];
    },
  };
};
