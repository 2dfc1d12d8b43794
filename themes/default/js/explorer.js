// The interactive chart: the whole flood, with each bulletin's forecast laid over what then happened.
(() => {
  const box = document.getElementById("explorer");
  const html = document.documentElement;
  const words = kawarabanWords[box.dataset.language];
  const colour = (name) => getComputedStyle(html).getPropertyValue(name).trim();
  const make = (tag, properties = {}) => Object.assign(document.createElement(tag), properties);
  // Plotly reads tags in any text.
  const inert = (text) => String(text).replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/%\{/g, "% {");
  const serial = (number) => words.serial.replace("{number}", number ?? "?");
  const button = (text, onclick) => make("button", { textContent: text, onclick });

  const heading = make("h3", { textContent: words.title, tabIndex: -1 });
  const stations = make("select", { ariaLabel: words.station, onchange: draw });
  const forecasts = make("select", { ariaLabel: words.forecasts, onchange: draw });
  const plot = make("div", { className: "plot" });
  const controls = make("div", { className: "controls" });
  const status = make("p", { className: "fine", role: "status", textContent: words.help });
  controls.append(stations, forecasts, button(words.zoom_in, () => zoom(0.5)), button(words.zoom_out, () => zoom(2)));
  controls.append(button(words.reset, () => Plotly.relayout(plot, { "xaxis.autorange": true })));
  let data;

  function zoom(factor) {
    // Plotly drops the zeros from the end of a time.
    const whole = (time) => time.replace(" ", "T") + "0000-00-00T00:00:00".slice(time.length);
    const [start, end] = plot.layout.xaxis.range.map((time) => Date.parse(whole(time).slice(0, 19) + "Z"));
    const half = ((end - start) * factor) / 2;
    const range = [-half, half].map((offset) => new Date((start + end) / 2 + offset).toISOString().slice(0, 19));
    Plotly.relayout(plot, { "xaxis.range": range });
  }

  function traces(station, bands) {
    const hover = (name, unit) => `${inert(name)}<br>%{x|%m/%d %H:%M}<br>%{y} ${unit}<extra></extra>`;
    const unit = station.unit == "m" ? "m" : "m³/s";
    const chosen = (index) => forecasts.value == "" || forecasts.value == index;
    const bulletins = data.bulletins;
    return [
      ...station.forecasts.map((each, index) => ({
        x: each.x, y: each.y, meta: "forecast", name: `${serial(each.serial)} ${words.forecast}`, showlegend: false,
        mode: "lines+markers", opacity: chosen(index) ? 1 : 0.2,
        line: { color: colour("--link"), dash: "dot", width: 2 }, marker: { size: 6, symbol: "circle-open" },
        hovertemplate: hover(`${serial(each.serial)} ${words.forecast}`, unit),
      })),
      {
        ...station.observed, meta: "observed", name: words.observed, mode: station.observed.x.length > 60 ? "lines" : "lines+markers",
        line: { color: colour("--ink"), width: 3 }, hovertemplate: hover(words.observed, unit),
      },
      {
        ...station.doubtful, meta: "doubtful", name: words.doubtful, mode: "markers",
        marker: { symbol: "x", size: 9, color: colour("--ink") }, hovertemplate: hover(words.doubtful, unit),
      },
      {
        x: bulletins.map((each) => each.x), y: bulletins.map(() => 0), meta: "bulletins", yaxis: "y3", showlegend: false,
        mode: "markers+text", text: bulletins.map((each) => each.level || "–"), cliponaxis: false,
        textfont: { color: bulletins.map((each) => (each.level > 3 ? "#fff" : "#000")), size: 11 },
        marker: { symbol: "square", size: 16, color: bulletins.map((each) => (each.level == 5 ? "#0c000c" : bands[each.level] || "#ddd")), line: { color: colour("--soft"), width: 1 } },
        hovertext: bulletins.map((each) => `${serial(each.serial)} ${each.x.slice(5).replace("-", "/").replace("T", " ")}<br>${inert(each.title)}`), hoverinfo: "text",
      },
      ...data.rain.map((each, index) => ({
        x: each.x, y: each.y, type: "bar", meta: "rain", yaxis: "y2", name: `${words.rain} ${inert(each.name)}`, offset: -3.6e6, width: 3.3e6,
        visible: index ? "legendonly" : true, marker: { color: "#4f93d6" }, hovertemplate: hover(`${words.rain} ${each.name}`, "mm"),
      })),
      ...(data.rain.length || !data.basin_rain.length ? [] : [{
        x: data.basin_rain.map((each) => each.x), y: data.basin_rain.map((each) => each.y), type: "bar", meta: "rain", yaxis: "y2",
        name: words.basin_rain, width: 1.2e6, marker: { color: "#4f93d6" }, hoverinfo: "text",
        hovertext: data.basin_rain.map((each) => `${inert(each.name)} ${each.y ?? "–"} mm<br>${inert(each.period)}`),
      }]),
    ];
  }

  function layout(station, bands) {
    const limits = station.thresholds;
    const values = [station.observed, ...station.forecasts].flatMap((each) => each.y).concat(limits.map((each) => each.value)).filter((each) => each != null);
    const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    const margin = (high - low) * 0.08 || 0.5;
    const across = { xref: "paper", x0: 0, x1: 1, layer: "below" };
    const axis = { gridcolor: "#8884", zeroline: false, fixedrange: true };
    let lastLabel = -Infinity;
    return {
      uirevision: "kept", dragmode: matchMedia("(pointer: coarse)").matches ? "pan" : "zoom", hovermode: "closest", hoverdistance: 30,
      margin: { l: 42, r: 6, t: 8, b: 8 }, paper_bgcolor: colour("--paper"), plot_bgcolor: colour("--paper"),
      font: { color: colour("--ink"), family: getComputedStyle(document.body).fontFamily, size: 12 },
      legend: { orientation: "h", y: -0.12 },
      xaxis: { ...axis, type: "date", fixedrange: false, tickformat: "%H:%M<br>%m/%d", automargin: true, tickangle: 0 },
      yaxis: { ...axis, domain: [0, 0.74], range: [low - margin, high + margin], uirevision: station.name, title: { text: station.unit == "m" ? "m" : "m³/s", standoff: 2 } },
      yaxis3: { ...axis, domain: [0.75, 0.81], visible: false, range: [-1, 1] },
      yaxis2: { ...axis, domain: [0.84, 1], rangemode: "tozero", nticks: 3, title: { text: "mm", standoff: 2 } },
      shapes: [
        ...limits.flatMap((each, index) => [
          { ...across, type: "rect", y0: each.value, y1: limits[index + 1]?.value ?? high + margin, fillcolor: bands[each.band], opacity: 0.16, line: { width: 0 } },
          { ...across, type: "line", y0: each.value, y1: each.value, line: { color: bands[each.band], width: 1.5 } },
        ]),
        ...data.bulletins.map((each) => ({ type: "line", x0: each.x, x1: each.x, yref: "paper", y0: 0, y1: 0.76, layer: "below", line: { color: "#8887", width: 1 } })),
      ],
      annotations: limits.map((each) => {
        const y = (lastLabel = Math.max(each.value, lastLabel + (high - low + 2 * margin) / 19));
        return { xref: "paper", x: 0, y, xanchor: "left", yanchor: "bottom", borderpad: 0, showarrow: false, font: { size: 11 }, text: `${inert(words.short[each.mark] || each.label)} ${station.unit == "m" ? each.value.toFixed(2) : each.value}` };
      }),
    };
  }

  function fill(select, options) {
    const chosen = select.value;
    select.replaceChildren(...options.map(([value, textContent]) => make("option", { value, textContent })));
    if (options.some(([value]) => String(value) == chosen)) select.value = chosen;
    select.hidden = options.length < 2;
  }

  function draw() {
    fill(stations, data.stations.map((each, index) => [index, (!words.japanese && each.english) || each.name]));
    const station = data.stations[stations.value];
    fill(forecasts, [["", words.all_forecasts], ...station.forecasts.map((each, index) => [index, `${serial(each.serial)} ${words.forecast}`])]);
    const bands = ["#8b949e", "#8b949e", "#f2e700", "#ff2800", "#aa00aa", colour("--ink")];
    Plotly.react(plot, traces(station, bands), layout(station, bands), { responsive: true, displayModeBar: false, showTips: false });
  }

  function load() {
    const script = make("script", { src: `${html.dataset.root}${box.dataset.source}?r=${html.dataset.revision}` });
    script.onload = () => script.remove();
    script.onerror = () => {
      (data ? status : box.lastChild).textContent = box.dataset.failed;
      if (!data) box.firstChild.disabled = false;
    };
    document.head.append(script);
  }

  window.kawarabanExplore = (loaded) => {
    if (!data) {
      box.replaceChildren(heading, controls, plot, status);
      heading.focus();
      document.addEventListener("kawaraban:update", load);
    }
    data = loaded;
    draw();
  };
  load();
})();
