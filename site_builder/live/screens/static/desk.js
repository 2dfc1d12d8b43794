// Conveniences only: every form works without this file.
const BODY_LIMIT = 24_000_000;
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

// The server would refuse the whole form unread, and what was typed with it.
for (const input of document.querySelectorAll("input[type=file]")) {
  input.addEventListener("change", () => {
    const files = [...input.form.querySelectorAll("input[type=file]")].flatMap((chooser) => [...chooser.files]);
    if (files.reduce((sum, file) => sum + file.size, 0) <= BODY_LIMIT) return input.parentElement.querySelector("[role=alert]")?.remove();
    input.value = "";
    input.before(make("p", { className: "wrong", role: "alert", textContent: "ファイルが大きすぎます。24MBまでのものを選んでください。" }));
  });
}

// The preview follows the typing. A newly chosen photo is shown from the disk, and sent only on saving.
const editor = document.querySelector("form[data-preview]");
if (editor) {
  let timer, latest, photo;
  editor.querySelector("[value=preview]").hidden = true;
  const refresh = async () => {
    const body = (latest = new URLSearchParams([...new FormData(editor)].filter(([, value]) => typeof value == "string")));
    const response = await fetch(editor.dataset.preview, { method: "POST", body }).catch(() => null);
    const html = response?.ok ? await response.text() : '<p class="wrong">プレビューを更新できません。編集画面が止まっていないか確かめてください。</p>';
    if (body != latest) return;
    const preview = document.getElementById("preview");
    preview.innerHTML = html;
    for (const place of photo ? preview.querySelectorAll(".photo") : []) {
      place.replaceChildren(make("img", { src: photo, alt: editor.elements.photo_alt.value }));
    }
  };
  editor.addEventListener("input", ({ target }) => {
    if (target.type == "file") photo = target.files[0] && URL.createObjectURL(target.files[0]);
    clearTimeout(timer);
    timer = setTimeout(refresh, 250);
  });
  // Enter, pressed once too often after converting kana, should not move the page.
  editor.addEventListener("keydown", (event) => {
    if (event.key == "Enter" && !event.isComposing && event.target.matches("input[type=text]")) event.preventDefault();
  });
}

// A name picked from the list becomes a ticked box, and the field is free for the next.
for (const input of document.querySelectorAll("input[list]")) {
  input.addEventListener("input", (event) => {
    const option = [...input.list.options].find(({ value }) => value == input.value);
    // A name that is being typed may be the start of a longer one.
    const isPicked = !event.inputType || event.inputType == "insertReplacementText";
    if (!option || !isPicked) return;
    const boxes = input.closest("fieldset").querySelector(".choices");
    let box = boxes.querySelector(`[value="${option.dataset.code}"]`);
    if (!box) {
      box = make("input", { type: "checkbox", name: input.list.dataset.field, value: option.dataset.code });
      boxes.appendChild(make("label", { className: "choice" })).append(box, make("span", { textContent: option.value }));
    }
    box.checked = true;
    input.value = "";
  });
}

// A refusal may name a field that is folded away.
for (const field of document.querySelectorAll("[aria-invalid]")) {
  for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
}

// After an act, until the public has it.
const arrival = document.getElementById("arrival");
if (arrival) {
  const status = arrival.querySelector("[role=status]");
  let shown;
  const ask = async () => {
    const response = await fetch(arrival.action, { method: "POST", body: new URLSearchParams(new FormData(arrival)) }).catch(() => null);
    const html = response?.ok ? await response.text() : '<p class="box warn"><b>公開サイトに届いたかどうか、確認できません。</b></p>';
    if (html != shown) status.innerHTML = shown = html;
    if (!status.querySelector("[data-sent]")) setTimeout(ask, 1000);
  };
  if (!status.querySelector("[data-sent]")) setTimeout(ask, 1000);
}

// The home screen is often left open, and must not go on showing a quiet night.
const asOf = document.querySelector("[data-refresh]");
if (asOf) {
  let touched = Date.now();
  for (const type of ["keydown", "pointerdown", "scroll"]) addEventListener(type, () => (touched = Date.now()));
  setInterval(() => Date.now() - touched > 60_000 && location.replace(location.pathname), 5000);
}
