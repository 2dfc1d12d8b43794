// Sorts the table of municipalities by a column, and again after each update.
(() => {
  let column = 1;
  let direction = 1;

  function sort() {
    const table = document.getElementById("town-table");
    const key = (row) => +row.cells[column].dataset.sort;
    const body = table.tBodies[0];
    body.append(...[...body.rows].sort((one, other) => (key(other) - key(one)) * direction));
    for (const heading of table.rows[0].cells) heading.removeAttribute("aria-sort");
    table.rows[0].cells[column].setAttribute("aria-sort", direction > 0 ? "descending" : "ascending");
  }

  function prepare() {
    const headings = document.querySelectorAll("#town-table thead th");
    for (const heading of headings) {
      const button = document.createElement("button");
      // A button's words are lost where the heading repeats on later sheets of paper.
      const printed = document.createElement("span");
      button.textContent = printed.textContent = heading.textContent;
      button.onclick = () => {
        direction = heading.cellIndex === column ? -direction : 1;
        column = heading.cellIndex;
        sort();
      };
      heading.replaceChildren(button, printed);
    }
    if (headings[column]) sort();
  }

  prepare();
  document.addEventListener("kawaraban:update", prepare);
})();
