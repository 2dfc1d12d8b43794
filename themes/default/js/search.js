// Search as you type. The index loads when the box is first used.
(() => {
  const box = document.getElementById("search");
  const input = box.querySelector("input");
  const status = box.querySelector("p");
  const words = JSON.parse(box.dataset.words);
  const japanese = document.documentElement.lang.startsWith("ja");
  const SHOWN = 30;
  let index, loading;

  const hiragana = (text) => text.replace(/[ァ-ヶ]/g, (kana) => String.fromCharCode(kana.charCodeAt(0) - 0x60));
  const fold = (text) => hiragana(text.normalize("NFKC").toLowerCase()).replace(/ゖ/g, "け").replace(/[\s-]/g, "");

  // Most places come with an English name but no reading, so kana is also compared by its sound. Long vowels and
  // voicing are ignored: ゆりほんじょう finds Yurihonjo City, and もがみがわ the Mogami River.
  const syllables = {};
  for (const row of "あいうえお かきくけこk がぎぐげごk さしすせそs ざじずぜぞs たちつてとt だぢづでどt なにぬねのn はひふへほh ばびぶべぼh ぱぴぷぺぽh まみむめもm や_ゆ_よy らりるれろr わ___をw ゃ_ゅ_ょY".split(" ")) {
    [..."aiueo"].forEach((vowel, column) => (syllables[row[column]] = (row[5] || "") + vowel));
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

  window.kawarabanSearch = (entries) => {
    index = entries.map(([kind, path, name, kana, english, where, districts]) => ({
      kind, path, name, english, where, districts,
      keys: [name, kana, english].map(fold),
      sounds: english && !kana ? soundsOfEnglish(english) : [],
    }));
    search();
  };

  function matches(query) {
    const sound = soundOfKana(query);
    const found = [];
    for (const entry of index) {
      const positions = entry.keys.map((key) => key.indexOf(query)).filter((position) => position >= 0);
      if (positions.length) found.push([positions.includes(0) ? 0 : 1, entry]);
      else if (fold(entry.where + entry.name).startsWith(query)) found.push([1, entry]);
      else if (query.length > 1 && entry.sounds.some((each) => each.startsWith(sound))) found.push([2, entry]);
      else {
        const district = entry.districts.find((each) => fold(each).includes(query) || fold(entry.name + each).startsWith(query));
        if (district) found.push([3, { ...entry, kind: "district", where: `${entry.where} ${district}` }]);
      }
    }
    return found.sort((one, other) => one[0] - other[0]).map(([, entry]) => entry);
  }

  function search() {
    if (!index) return;
    const query = fold(input.value);
    const found = query ? matches(query) : [];
    status.textContent = !query ? "" : found.length ? words.found.replace("{count}", found.length) : words.nothing;
    box.querySelector("ul").replaceChildren(...found.slice(0, SHOWN).map((entry) => {
      const [row, link, note] = ["li", "a", "small"].map((tag) => document.createElement(tag));
      link.href = box.dataset.home + entry.path;
      link.textContent = (!japanese && entry.english) || entry.name;
      note.textContent = `${words[entry.kind]} ${entry.where}`;
      row.append(link, note);
      return row;
    }));
  }

  function load() {
    if (loading) return;
    loading = document.createElement("script");
    loading.src = document.documentElement.dataset.root + "search.js";
    loading.onerror = () => {
      loading = null;
      status.textContent = words.failed;
    };
    document.head.append(loading);
  }

  input.onfocus = load;
  input.oninput = () => (load(), search());
  document.addEventListener("kawaraban:update", () => (loading = null));
  box.hidden = false;
})();
