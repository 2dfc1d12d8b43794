// Finds what is worth the wall's alarm: a place's level rises, or any one of its dangers appears or rises.
self.kawarabanAlarm = (cards) => {
  const pathOf = (card) => card.querySelector("a").getAttribute("href");
  const dangersOf = (card) => [...card.querySelectorAll("[data-danger]")];
  const keyOf = (card, danger) => `${pathOf(card)} ${danger ? danger.dataset.danger : ""}`;

  function stepsNow() {
    const steps = new Map();
    for (const card of cards()) {
      steps.set(keyOf(card), +card.dataset.rank);
      for (const danger of dangersOf(card)) steps.set(keyOf(card, danger), +danger.dataset.step);
    }
    return steps;
  }

  // Without its readings and its time.
  function wordsOf(element) {
    const copy = element.cloneNode(true);
    for (const aside of copy.querySelectorAll("rt, small")) aside.remove();
    return copy.textContent.trim();
  }

  // An agency's level below this is only a remark, which a card has when its town's order alone lists it.
  const ATTENTION = 3;

  function risesOf(card, before) {
    const rank = +card.dataset.rank;
    const levelRose = rank >= ATTENTION && rank > (before.get(keyOf(card)) || 0);
    const rise = (danger) => ({
      key: keyOf(card, danger),
      path: pathOf(card),
      words: `${wordsOf(card.querySelector("a"))} → ${wordsOf(danger || card.querySelector("b"))}`,
    });
    const hasRisen = (danger) => +danger.dataset.step > (before.get(keyOf(card, danger)) ?? -1);
    const isSaidByTheLevel = (danger) => levelRose && "level" in danger.dataset;
    const isAdvisory = (danger) => "advisory" in danger.dataset;
    const dangers = dangersOf(card).filter((danger) => hasRisen(danger) && !isSaidByTheLevel(danger) && !isAdvisory(danger));
    return [...dangers.map(rise), ...(levelRose ? [rise()] : [])];
  }

  let steps = stepsNow();

  return {
    wordsOf,
    // Those of the places on show, since the last call.
    rises() {
      const before = steps;
      steps = stepsNow();
      return cards()
        .filter((card) => !card.hidden)
        .flatMap((card) => risesOf(card, before));
    },
  };
};
