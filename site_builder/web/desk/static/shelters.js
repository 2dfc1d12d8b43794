// Ticks a whole list of shelters at once, and counts the ticks.
(() => {
  const form = document.getElementById("shelters");

  function count() {
    document.getElementById("ticked").textContent = `${form.querySelectorAll("[name=place]:checked").length}か所`;
  }

  for (const button of form.querySelectorAll("[data-tick-all]")) {
    button.hidden = false;
    button.addEventListener("click", () => {
      const boxes = [...button.closest("fieldset").querySelectorAll("[name=place]")];
      const areAllTicked = boxes.every((box) => box.checked);
      for (const box of boxes) box.checked = !areAllTicked;
      count();
    });
  }
  form.addEventListener("change", (event) => event.target.name === "place" && count());
})();
