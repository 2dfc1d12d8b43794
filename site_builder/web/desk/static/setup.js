// A part of a screen that follows work in progress. Without this file, its link renews it.
const live = document.querySelector("form[data-live]");
if (live) {
  const part = document.getElementById("live");
  const ask = async () => {
    const response = await fetch(live.action, { method: "POST", body: new URLSearchParams(new FormData(live)), signal: AbortSignal.timeout(20_000) }).catch(() => null);
    const html = response?.ok ? await response.text() : "";
    const fresh = new DOMParser().parseFromString(html, "text/html").getElementById("live");
    // Another phase has other buttons, so the whole screen is opened again.
    if (fresh && fresh.dataset.phase !== part.dataset.phase) return location.replace(live.dataset.live);
    if (!fresh) {
      part.innerHTML = '<p class="box warn"><b>編集画面につながらないため、今の状態が分かりません。</b>編集画面を開き直してください。</p>';
    } else if (fresh.textContent !== part.textContent) {
      part.innerHTML = fresh.innerHTML;
    }
    setTimeout(ask, 1000);
  };
  live.hidden = true;
  setTimeout(ask, 500);
}
