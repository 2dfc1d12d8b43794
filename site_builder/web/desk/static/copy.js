// A button that copies a text. Without this file the text can still be selected by hand.
for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = false;
  button.addEventListener("click", async () => {
    const text = document.getElementById(button.dataset.copy);
    const status = button.nextElementSibling;
    try {
      await navigator.clipboard.writeText(text.value);
      status.textContent = "コピーしました。";
    } catch {
      text.select();
      status.textContent = "文を選択しました。Ctrl+C でコピーしてください。";
    }
  });
}
