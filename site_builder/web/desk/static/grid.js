// The grid takes a block of cells from Excel, and Enter moves down as it does there.
const grid = document.getElementById("grid");
if (grid) {
  const cells = [...grid.tBodies[0].rows].map((row) => [...row.querySelectorAll("input[type=text]")]);
  const placeOf = (input) => {
    const row = cells.findIndex((inputs) => inputs.includes(input));
    return [row, cells[row].indexOf(input)];
  };
  grid.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/[\r\n]+$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const block = text.split(/\r?\n/).map((line) => line.split("\t"));
    let [top, left] = placeOf(event.target);
    if (/[:：時]|分後|現況/.test(block[0][0])) left = 0;
    const fits = top + block.length <= cells.length && block.every((values) => left + values.length <= cells[0].length);
    const hasWords = block[0].some((value) => /[^\d０-９\s.．:：/年月日時分欠測mｍ,-]/.test(value.replace(/^現況$|時間後|分後/, "")));
    if (fits && !hasWords) {
      for (const [row, values] of block.entries()) {
        for (const [column, value] of values.entries()) cells[top + row][left + column].value = value.trim();
      }
      return;
    }
    // A table with headings is read by its headings, never by where it landed.
    const pasted = document.getElementById("pasted");
    pasted.form.elements.source.value = "pasted";
    pasted.value = text;
    pasted.focus();
  });
  grid.addEventListener("keydown", (event) => {
    const by = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!by || event.isComposing) return;
    event.preventDefault();
    const [row, column] = placeOf(event.target);
    // Past the foot of a column, Enter goes to the head of the next.
    const next = cells[row + by]?.[column] ?? (event.key === "Enter" && cells[0][column + 1]);
    if (!next) return;
    next.focus();
    next.select();
  });
  // Full-width digits are read as well, but would not fit their cell.
  for (const input of document.querySelectorAll("#grid input, .sentence input")) {
    input.addEventListener("change", () => {
      input.value = input.value.normalize("NFKC");
    });
  }
  // Forecast times that the editor has not touched stay whole hours after the observation.
  const times = cells.map((inputs) => inputs[0]);
  const minutesOf = ({ value }) => {
    const [, hour, minute] = value.normalize("NFKC").match(/^\s*(\d\d?):(\d\d)\s*$/) ?? [];
    return hour * 60 + Number(minute);
  };
  const clock = (minutes) => [Math.floor(minutes / 60) % 24, minutes % 60].map((part) => String(part).padStart(2, "0")).join(":");
  let observed = minutesOf(times[0]);
  times[0].addEventListener("change", () => {
    const typed = minutesOf(times[0]);
    if (Number.isNaN(typed)) return;
    times.forEach((input, row) => {
      if (row && input.value === clock(observed + row * 60)) input.value = clock(typed + row * 60);
    });
    observed = typed;
  });
}
