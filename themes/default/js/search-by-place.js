// Finds municipalities by postal code or by position, for search.js. Both wait for files of their own, so this is
// not in the page either. `data` loads such a file, and `townOf` makes a result of one of its rows.
self.kawarabanSearchByPlace = (data, townOf, words) => {
  // Three digits or more find every municipality that has a code with that start.
  async function byPostalCode(digits) {
    const places = await data("places");
    const [lowest, highest] = ["0", "9"].map((filler) => Number(digits.padEnd(7, filler)));
    const numbers = new Set();
    let last = 0;
    for (const [gap, length, ...towns] of places.postal) {
      const first = last + gap;
      last = first + length;
      if (first <= highest && last >= lowest) for (const number of towns) numbers.add(number);
    }
    const found = [...numbers].map((number) => townOf(places.towns[number], places));
    if (!found.length) return { found, message: words.no_postal_code };
    return { found, message: digits.length === 7 && found.length > 1 && words.shared_postal_code };
  }

  // Whether a ray going east from the point crosses a border an odd number of times, and how many metres off it is.
  function measure(moves, { longitude, latitude }, steps) {
    const northward = 111000 / steps;
    const eastward = northward * Math.cos((latitude * Math.PI) / 180);
    let [east, north] = moves;
    let odd = false, distance = Infinity;
    const fromPoint = () => [(east - longitude * steps) * eastward, (north - latitude * steps) * northward];
    for (let i = 2; i < moves.length; i += 2) {
      const [x, y] = fromPoint();
      east += moves[i];
      north += moves[i + 1];
      const [nextX, nextY] = fromPoint();
      const dx = nextX - x, dy = nextY - y;
      if (y > 0 !== nextY > 0 && x - (y * dx) / dy > 0) odd = !odd;
      const along = Math.max(0, Math.min(1, -(x * dx + y * dy) / (dx * dx + dy * dy)));
      distance = Math.min(distance, Math.hypot(x + along * dx, y + along * dy));
    }
    return { odd, distance };
  }

  // The one that the point is in comes first. The outlines are simplified, so near neighbours are offered too.
  function townsAt(position, { steps, arcs, rings }) {
    const near = [];
    for (const [code, outline] of Object.entries(rings)) {
      let inside = false, nearest = Infinity;
      for (const arc of outline.flat()) {
        const { odd, distance } = measure(arcs[arc < 0 ? ~arc : arc], position, steps);
        inside = inside !== odd;
        nearest = Math.min(nearest, distance);
      }
      near.push({ code, distance: inside ? 0 : nearest });
    }
    near.sort((one, other) => one.distance - other.distance);
    const reach = Math.min(Math.max(position.accuracy, 500), 10000);
    return near.filter((town) => town.distance <= reach);
  }

  async function byPosition() {
    let position;
    try {
      position = await new Promise((resolve, reject) => navigator.geolocation.getCurrentPosition(resolve, reject, { timeout: 20000, maximumAge: 60000 }));
    } catch {
      return { found: [], message: words.no_position };
    }
    const [outlines, places] = await Promise.all([data("outlines"), data("places")]);
    const near = townsAt(position.coords, outlines);
    const found = near.map(({ code }) => townOf(places.towns.find((town) => town[0] === code), places));
    if (!found.length) return { found, message: words.position_outside };
    return { found, message: near.length > 1 || near[0].distance ? words.near_border : words.position_found };
  }

  return { byPostalCode, byPosition };
};
