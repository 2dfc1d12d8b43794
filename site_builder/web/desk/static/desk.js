// Conveniences only: every form works without this file.
const BODY_LIMIT = 24_000_000;
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

// The server would refuse the whole form unread, and what was typed with it.
for (const input of document.querySelectorAll("input[type=file]")) {
  input.addEventListener("change", () => {
    const files = [...input.form.querySelectorAll("input[type=file]")].flatMap((chooser) => [...chooser.files]);
    input.parentElement.querySelector(".refused")?.remove();
    if (files.reduce((sum, file) => sum + file.size, 0) <= BODY_LIMIT) return;
    input.value = "";
    // The form cannot be sent without the file until the editor says so.
    const box = make("input", { type: "checkbox", required: true });
    box.addEventListener("invalid", () => unfold(box));
    const without = make("label", { className: "choice" });
    without.append(box, make("span", { textContent: "このファイルを付けずに続ける" }));
    const refusal = make("div", { className: "refused" });
    refusal.append(make("p", { className: "wrong", role: "alert", textContent: "ファイルが大きすぎます。24MBまでのものを選んでください。" }), without);
    input.before(refusal);
    input.dispatchEvent(new Event("input", { bubbles: true })); // The preview lets go of it too.
  });
}

// The preview follows the typing. A newly chosen photo is shown from the disk, and sent only on saving.
const editor = document.querySelector("form[data-preview]");
if (editor) {
  let timer, latest, photo;
  editor.querySelector("[value=preview]").hidden = true;
  const refresh = async () => {
    const body = new URLSearchParams([...new FormData(editor)].filter(([, value]) => typeof value === "string"));
    latest = body;
    const response = await fetch(editor.dataset.preview, { method: "POST", body }).catch(() => null);
    const html = response?.ok ? await response.text() : '<p class="wrong">プレビューを更新できません。編集画面が止まっていないか確かめてください。</p>';
    if (body !== latest) return;
    const preview = document.getElementById("preview");
    preview.innerHTML = html;
    for (const place of photo ? preview.querySelectorAll(".photo") : []) {
      place.replaceChildren(make("img", { src: photo, alt: editor.elements.photo_alt.value }));
    }
  };
  editor.addEventListener("input", ({ target }) => {
    if (target.type === "file") photo = target.files[0] && URL.createObjectURL(target.files[0]);
    clearTimeout(timer);
    timer = setTimeout(refresh, 250);
  });
  // Enter, pressed once too often after converting kana, should not move the page.
  editor.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && !event.isComposing && event.target.matches("input[type=text]")) event.preventDefault();
  });
}

const tick = (list, option) => {
  const boxes = list.closest("fieldset").querySelector(".choices");
  let box = boxes.querySelector(`[value="${option.dataset.code}"]`);
  if (!box) {
    box = make("input", { type: "checkbox", name: list.dataset.field, value: option.dataset.code });
    boxes.appendChild(make("label", { className: "choice" })).append(box, make("span", { textContent: option.value }));
  }
  box.checked = true;
};

// A name picked from the list becomes a ticked box, and the field is free for the next.
for (const input of document.querySelectorAll("input[list]")) {
  input.addEventListener("input", (event) => {
    const option = [...input.list.options].find(({ value }) => value === input.value);
    // A name that is being typed may be the start of a longer one.
    const isPicked = !event.inputType || event.inputType === "insertReplacementText";
    if (!option || !isPicked) return;
    tick(input.list, option);
    input.value = "";
  });
}

const unfold = (field) => {
  for (let fold = field.closest("details"); fold; fold = fold.parentElement.closest("details")) fold.open = true;
};

// A refusal may name a field that is folded away.
document.querySelectorAll("[aria-invalid]").forEach(unfold);

// What was typed is kept with the window's history, so that it outlives the back button and a reload. The hidden
// fields are kept too: they say which version it was typed against, and so guard a colleague's change.
const kept = document.querySelector("form[data-keep]");
if (kept) {
  const isKept = ({ name, type }) => name && !/^(token|station)$|_held$/.test(name) && !["file", "submit"].includes(type);
  const fields = () => [...kept.elements].filter(isKept);
  const isBox = ({ type }) => type === "checkbox" || type === "radio";
  const keyOf = (field) => (isBox(field) ? `${field.name}=${field.value}` : field.name);
  const stateOf = (field) => (isBox(field) ? field.checked : field.value);
  // Once it has been sent and the file has changed, the file has it, or else the refusal on the next screen does.
  const isSaved = history.state?.sent && history.state.typed.version !== kept.elements.version.value;
  const typed = isSaved ? {} : (history.state?.typed ?? {});
  const differs = (field) => keyOf(field) in typed && typed[keyOf(field)] !== stateOf(field);

  let isRestored = false;
  for (const list of kept.querySelectorAll("datalist")) {
    for (const option of list.options) {
      if (!typed[`${list.dataset.field}=${option.dataset.code}`]) continue;
      isRestored ||= !kept.querySelector(`[value="${option.dataset.code}"]:checked`);
      tick(list, option);
    }
  }
  isRestored ||= fields().some((field) => field.type !== "hidden" && differs(field));
  if (isRestored) {
    for (const field of fields().filter(differs)) {
      field[isBox(field) ? "checked" : "value"] = typed[keyOf(field)];
      unfold(field);
    }
    const forget = make("button", { type: "button", className: "small", textContent: "入力を捨てて開き直す" });
    forget.addEventListener("click", () => {
      history.replaceState(null, "");
      location.reload();
    });
    const note = make("div", { className: "box warn", role: "status" });
    const files = kept.querySelector("[type=file]") ? "ファイルは選び直してください。" : "";
    note.append(make("p", { textContent: `この画面で入力していた内容を戻しました。${files}` }), forget);
    kept.before(note);
    kept.dispatchEvent(new Event("input"));
  }

  let timer;
  const keep = (event) => {
    clearTimeout(timer);
    const typed = Object.fromEntries(fields().map((field) => [keyOf(field), stateOf(field)]));
    history.replaceState({ typed, sent: event?.type === "submit" }, "");
  };
  for (const type of ["change", "submit"]) kept.addEventListener(type, keep);
  const keepSoon = () => {
    clearTimeout(timer);
    timer = setTimeout(keep, 200);
  };
  for (const type of ["input", "paste"]) kept.addEventListener(type, keepSoon);
}

// The back button can show a screen as it was, such as a bulletin that has been issued since as 未発表.
// A screen that may hold a chosen file is left, since a reload would lose that.
addEventListener("pageshow", ({ persisted }) => persisted && !document.querySelector("[type=file]") && location.reload());

// After an act, until the public has it.
const arrival = document.getElementById("arrival");
if (arrival) {
  const status = arrival.querySelector("[role=status]");
  let shown;
  const ask = async () => {
    const response = await fetch(arrival.action, { method: "POST", body: new URLSearchParams(new FormData(arrival)) }).catch(() => null);
    const html = response?.ok ? await response.text() : '<p class="box warn"><b>公開サイトに届いたかどうか、確認できません。</b></p>';
    if (html !== shown) status.innerHTML = shown = html;
    if (!status.querySelector("[data-sent]")) setTimeout(ask, 1000);
  };
  if (!status.querySelector("[data-sent]")) setTimeout(ask, 1000);
}

// The home screen is often left open, and must not go on showing a quiet night.
const asOf = document.querySelector("[data-refresh]");
if (asOf) {
  let touched = Date.now();
  const touch = () => {
    touched = Date.now();
  };
  for (const type of ["keydown", "pointerdown", "scroll"]) addEventListener(type, touch);
  setInterval(() => Date.now() - touched > 60_000 && location.replace(location.pathname), 5000);
}

// A broken file opens at its faulty line, which may lie far down.
const faulty = document.querySelector("[data-line]");
if (faulty && !document.getElementById("problems")) {
  const area = document.getElementById("text");
  const end = area.value.split("\n", Number(faulty.dataset.line)).join("\n").length;
  area.setSelectionRange(end, end);
  area.focus();
}
