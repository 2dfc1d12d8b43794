// Search as you type, by name or postal code, or by position. Each file loads when it is first needed, and what the
// reader types or where they are never leaves the browser.
(() => {
  const box = document.getElementById("search");
  const input = box.querySelector("input");
  const status = box.querySelector("p");
  const words = JSON.parse(box.dataset.words);
  const japanese = document.documentElement.lang.startsWith("ja");
  const SHOWN = 30;
  const loads = {};
  let index;
  let asked = 0; // Counts the questions, so that a slow answer never replaces a later one.

  const hiragana = (text) => text.replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));
  const fold = (text) => hiragana(text.normalize("NFKC").toLowerCase()).replace(/ゖ/g, "け").replace(/[\s-]/g, "");

  // Rivers come with an English name but no reading, so kana is also compared by its sound. Long vowels and
  // voicing are ignored: もがみがわ finds the Mogami River.
  const syllables = {};
  for (const row of "あいうえお かきくけこk がぎぐげごk さしすせそs ざじずぜぞs たちつてとt だぢづでどt なにぬねのn はひふへほh ばびぶべぼh ぱぴぷぺぽh まみむめもm や_ゆ_よy らりるれろr わ___をw ゃ_ゅ_ょY".split(" ")) {
    for (const [column, vowel] of [..."aiueo"].entries()) syllables[row[column]] = (row[5] || "") + vowel;
  }
  Object.assign(syllables, { ん: "n", っ: "", ー: "", ぢ: "si", づ: "su" });
  const shorten = (text) => text.replace(/ou/g, "o").replace(/(.)\1+/g, "$1");
  const soundOfKana = (text) => shorten([...text].map((kana) => syllables[kana] ?? "?").join("").replace(/iY/g, "y"));
  function soundsOfEnglish(name) {
    const endings = { city: ["shi", "ku"], town: ["machi", "cho"], village: ["mura", "son"], river: ["kawa"] };
    const plain = name.toLowerCase().replace(/the \w+ reaches of /, "");
    return [0, 1].map((choice) => {
      const spelt = plain.replace(/ (city|town|village|river)/g, (_, kind) => endings[kind][choice] || "").replace(/[^a-z]/g, "");
      const plainer = spelt.replace(/t?ch/g, "ty").replace(/sh|j/g, "sy").replace(/yi/g, "i").replace(/ts/g, "t").replace(/m(?=[bmp])/g, "n");
      return shorten(plainer.replace(/[gzdbpf]/g, (letter) => "ksthhh"["gzdbpf".indexOf(letter)]));
    });
  }

  const entryOf = ([kind, path, name, kana, english, where, districts]) => ({
    kind, path, name, english, where, districts,
    keys: [name, kana, english].map(fold),
    sounds: english && !kana ? soundsOfEnglish(english) : [],
  });
  window.kawarabanData = {};
  window.kawarabanSearch = (entries) => {
    index = entries.map(entryOf);
  };

  function load(path) {
    loads[path] ||= new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = document.documentElement.dataset.root + path;
      script.onload = resolve;
      script.onerror = () => {
        delete loads[path];
        reject();
      };
      document.head.append(script);
    });
    return loads[path];
  }

  async function data(name) {
    await load("search.js");
    await load(kawarabanPaths[name]);
    return kawarabanData[name];
  }

  function townOf([code, name, kana, english, official], places) {
    const path = `municipalities/${code}.html`;
    const own = index.find((entry) => entry.path === path);
    return own || entryOf(["outside", official, name, kana, english, places.prefectures[code.slice(0, 2)], []]);
  }

  function matches(query, entries) {
    const sound = soundOfKana(query);
    const found = [];
    for (const entry of entries) {
      const positions = entry.keys.map((key) => key.indexOf(query)).filter((position) => position >= 0);
      if (positions.length) found.push([positions.includes(0) ? 0 : 1, entry]);
      else if (fold(entry.where + entry.name).startsWith(query)) found.push([1, entry]);
      else if (query.length > 1 && entry.sounds.some((spelling) => spelling.startsWith(sound))) found.push([2, entry]);
      else {
        const district = entry.districts.find((name) => fold(name).includes(query) || fold(entry.name + name).startsWith(query));
        if (district) found.push([3, { ...entry, kind: "district", where: `${entry.where} ${district}` }]);
      }
    }
    return found.sort((one, other) => one[0] - other[0]).map(([, entry]) => entry);
  }

  // 横浜市中区, or 東京都世田谷区太子堂.
  const startsAddress = ({ name, where }, query) => [name, where + name].some((start) => query.startsWith(fold(start)));

  async function byName(query) {
    await load("search.js");
    const found = matches(query, index);
    if (found.length) return { found };
    const places = await data("places");
    places.entries ||= places.towns.map((town) => townOf(town, places));
    const towns = matches(query, places.entries);
    return { found: towns.length ? towns : places.entries.filter((town) => startsAddress(town, query)) };
  }

  async function byPlace() {
    await kawarabanLater();
    return self.kawarabanSearchByPlace(data, townOf, words);
  }

  function rowOf(entry) {
    const [row, link, note] = ["li", "a", "small"].map((tag) => document.createElement(tag));
    link.href = entry.kind === "outside" ? entry.path : box.dataset.home + entry.path;
    link.textContent = (!japanese && entry.english) || entry.name;
    note.textContent = entry.kind === "outside" ? `${entry.where} ${words.outside}` : `${words[entry.kind]} ${entry.where}`;
    row.append(link, note);
    return row;
  }

  function show(found, message) {
    status.textContent = message;
    box.querySelector("ul").replaceChildren(...found.slice(0, SHOWN).map(rowOf));
  }

  async function answer(question) {
    const number = ++asked;
    const slow = setTimeout(() => number === asked && show([], words.looking), 300);
    const { found, message } = await question.catch(() => ({ found: [], message: words.failed }));
    clearTimeout(slow);
    if (number !== asked) return;
    show(found, message || (found.length ? words.found.replace("{count}", found.length) : words.nothing));
  }

  input.onfocus = () => load("search.js").catch(() => {});
  input.oninput = () => {
    const query = fold(input.value);
    const digits = query.replace(/[〒ー‐-―−]/g, "");
    if (/^\d{3,7}$/.test(digits)) answer(byPlace().then((search) => search.byPostalCode(digits)));
    else if (/^\d{0,2}$/.test(digits)) {
      asked++;
      show([], "");
    } else answer(byName(query));
  };
  if (navigator.geolocation && isSecureContext) {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: words.locate });
    button.onclick = () => {
      input.value = "";
      answer(byPlace().then((search) => search.byPosition()));
    };
    status.before(button);
  }
  document.addEventListener("kawaraban:update", () => delete loads["search.js"]);
  box.hidden = false;
})();
