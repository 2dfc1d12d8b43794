// Shows as many of a box's list items as fit it, a page at a time, and says how many are not shown.
self.kawarabanPager = (findSection, { keepsTop } = {}) => {
  const MOST = 150; // More than any screen holds.
  const AWAY = 3; // Pages in a row, before the first is shown again.
  let pages = [];
  let kept = [];
  let items = [];
  let turned = 0;
  let isBack = false;

  function showOnly(shown) {
    const wanted = new Set(shown);
    for (const item of items) item.classList.toggle("off", !wanted.has(item));
  }

  // One that is taller than the room for it would lose its last lines unseen.
  function shrink(item, box) {
    const overflows = () => box.scrollHeight > box.clientHeight + 1; // WebKit misreports a zoomed item's own edges.
    showOnly([...kept, item]);
    for (let zoom = 0.95; zoom > 0.3 && overflows(); zoom -= 0.05) item.style.zoom = zoom;
  }

  // The first always counts as fitting, so that paging ends.
  function fitting(box, candidates) {
    showOnly([...kept, ...candidates]);
    const floor = box.getBoundingClientRect().bottom + 1;
    const past = candidates.findIndex((item) => item.getBoundingClientRect().bottom > floor);
    if (!past) shrink(candidates[0], box);
    return past < 0 ? candidates : candidates.slice(0, past || 1);
  }

  function show() {
    const page = isBack ? 0 : turned % pages.length;
    const shown = [...kept, ...(pages[page] || [])];
    showOnly(shown);
    const line = findSection().querySelector(".paging");
    if (!line) return;
    const values = { total: items.length, hidden: items.length - shown.length, page: page + 1, pages: pages.length };
    const pattern = values.hidden ? document.getElementById("panes").dataset.paging : "";
    line.textContent = pattern.replace(/{(\w+)}/g, (_, name) => values[name]);
  }

  return {
    fit() {
      const box = findSection().querySelector(".paged");
      items = [...box.querySelectorAll("li:not([hidden])")];
      for (const item of items) item.style.zoom = "";
      [pages, kept] = [[], []];
      let rest = items;
      if (keepsTop && items.length) {
        // The gravest stay up while the rest turn, so no page looks calmer than the day is.
        const first = fitting(box, items.slice(0, MOST));
        const { top, height } = box.getBoundingClientRect();
        const isHigh = (item) => item.getBoundingClientRect().bottom < top + height * 0.4;
        if (first.length < items.length) kept = first.filter(isHigh);
        rest = items.slice(kept.length);
      }
      showOnly([]);
      const all = items;
      while (rest.length) {
        // Only these are touched while a page is measured, which keeps a thousand cards quick.
        items = [...kept, ...rest.slice(0, MOST)];
        pages.push(fitting(box, rest.slice(0, MOST)));
        showOnly([]);
        rest = rest.slice(pages[pages.length - 1].length);
      }
      items = all;
      show();
    },
    turn() {
      const isLast = turned + 1 >= pages.length;
      isBack = !isBack && !isLast && turned > 0 && turned % AWAY === 0;
      if (!isBack) turned = isLast ? 0 : turned + 1;
      show();
    },
    rewind() {
      [turned, isBack] = [0, false];
    },
  };
};
