// Spares an open page a large status.json, by reading the pulse in checked.svg. docs/browsers.md gives the rules.
(() => {
  const { root, key } = document.documentElement.dataset;
  // A watcher beats every minute. A longer silence or step may be a cache's doing, or a hand's.
  const LONGEST_SILENCE = 75000;
  const LONGEST_STEP = 150000;
  let lastBuilt, heardAt;

  // pages/exports/pulse.py does the same sum.
  function ownShard({ shards }) {
    let sum = 0;
    for (const letter of key) sum += letter.charCodeAt(0);
    return shards[sum % shards.length];
  }

  function followsOn(pulse, known) {
    const step = Date.parse(pulse.built_at) - Date.parse(known.built_at);
    if (step) return step > 0 && step <= LONGEST_STEP;
    return Object.keys(pulse).every((field) => String(pulse[field]) === String(known[field]));
  }

  function isSilent(known) {
    if (known.built_at !== lastBuilt) [lastBuilt, heardAt] = [known.built_at, Date.now()];
    return Math.abs(Date.now() - heardAt) > LONGEST_SILENCE;
  }

  // A heartbeat as `get` would give it, or nothing if status.json must be asked.
  async function fromPulse(get, known) {
    const [picture, response] = await get(`${root}checked.svg`);
    const pulse = JSON.parse(picture.match(/<metadata>(.*)<\/metadata>/)[1]);
    const isNew = pulse.built_at !== known.built_at;
    if (!followsOn(pulse, known) || (isSilent(known) && !isNew)) return;
    let pages = known.pages;
    if (key && ownShard(pulse) !== ownShard(known)) {
      const [shard] = await get(`${root}assets/revisions/${ownShard(pulse)}.json`);
      pages = JSON.parse(shard).pages;
      // A host's own answer in its place must not pass for a shard in which this page is quiet.
      if (!pages) return;
    }
    return [JSON.stringify({ ...pulse, pages }), response];
  }

  // `known` is the last heartbeat, and is withheld on opening, on waking and after a failure. `get` is page.js's own.
  self.kawarabanPulse = async (statusUrl, get, known) => {
    try {
      const heartbeat = known?.shards?.length && (await fromPulse(get, known));
      if (heartbeat) return heartbeat;
    } catch (error) {
      // The ten seconds are spent, and the banner must not wait for ten more.
      if (error.name === "AbortError") throw error;
    }
    return get(statusUrl);
  };
})();
