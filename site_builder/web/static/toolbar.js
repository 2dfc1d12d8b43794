// The preview's toolbar: reloads the page after a save, lists what is wrong, and steps through a flood.
(async () => {
  const version = Number(document.currentScript.dataset.version);
  const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);
  const bar = make("aside", { id: "preview-toolbar", ariaLabel: "プレビュー", lang: "ja" });
  const state = await (await fetch("/_preview/state")).json();

  if (state.findings.length) {
    const errors = make("div", { id: "preview-errors", role: "alert" });
    errors.append(...state.findings.map((textContent) => make("p", { textContent })));
    bar.append(errors);
  }

  if (!location.pathname.startsWith("/_gallery/")) {
    const area = location.pathname.match(/rivers\/(\d{12})/)?.[1];
    const steps = state.steps.filter((step) => !area || step.area === area);
    const select = make("select", { ariaLabel: "表示する時点" });
    select.append(...steps.map((step) => make("option", { value: step.at, textContent: step.label })));
    select.append(make("option", { value: "", textContent: "現在" }));
    if (state.at && !steps.some((step) => step.at === state.at)) {
      const later = [...select.options].find((option) => !option.value || option.value > state.at);
      later.before(make("option", { value: state.at, textContent: state.at.slice(0, 16).replace("T", " ") }));
    }
    select.value = state.at || "";
    const go = (at) => fetch(`/_preview/step?at=${encodeURIComponent(at)}`, { method: "POST" });
    select.onchange = () => go(select.value);
    const values = [...new Set([...select.options].map((option) => option.value))];
    const button = (textContent, by) => {
      const value = values[values.indexOf(select.value) + by];
      return make("button", { textContent, disabled: value === undefined, onclick: () => go(value) });
    };
    bar.append(button("◀ 前の号", -1), select, button("次の号 ▶", 1));
  } else if (["#stale", "#offline"].includes(location.hash)) {
    const words = JSON.parse(document.getElementById("freshness").dataset.words);
    setInterval(() => {
      document.querySelector("#stale span").textContent = words[location.hash.slice(1)];
      document.getElementById("stale").hidden = false;
    }, 200);
  }
  bar.append(make("a", { href: "/_gallery/", textContent: "見本" }), make("a", { href: "/_desk/", textContent: "編集画面" }));
  document.body.append(bar);

  for (let latest = state.version; latest === version; ) {
    try {
      latest = (await (await fetch(`/_preview/state?after=${version}`)).json()).version;
    } catch {
      await new Promise((resolve) => setTimeout(resolve, 1000));
    }
  }
  location.reload();
})();
