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
  // None is a level's colour, and each can be seen on light and on dark.
  const HUES = ["#2f80d8", "#0e9384", "#b06f1e", "#7c7fe0", "#4f9a2f", "#1798b8"];
  const hue = (index) => HUES[index % HUES.length];
  const isChosen = (index) => forecasts.value === "" || forecasts.value === String(index);
  const MARGIN = { l: 34, r: 84, t: 8, b: 8 };
  const LEVELS_TOP = 0.62; // Of the plot's height. Above lie the forecasts' numbers, the bulletins and the rain.
  const NUMBER_PITCH = 19;
  let data;

  // Plotly drops the zeros from the end of a time.
  const instant = (time) => Date.parse(`${(time.replace(" ", "T") + "0000-00-00T00:00:00".slice(time.length)).slice(0, 19)}Z`);
  const written = (time) => new Date(time).toISOString().slice(0, 19);

  // Rising positions, moved until they are `pitch` apart and none is past `last`.
  function spread(wanted, pitch, last) {
    const placed = [...wanted];
    for (let index = 1; index < placed.length; index++) placed[index] = Math.max(placed[index], placed[index - 1] + pitch);
    for (let index = placed.length - 1; index >= 0; index--) placed[index] = Math.min(placed[index], (placed[index + 1] ?? last + pitch) - pitch);
    return placed;
  }

  function zoom(factor) {
    const [start, end] = plot.layout.xaxis.range.map(instant);
    const half = ((end - start) * factor) / 2;
    const range = [-half, half].map((offset) => written((start + end) / 2 + offset));
    Plotly.relayout(plot, { "xaxis.range": range });
  }

  function traces(station, bands) {
    const hover = (name, unit) => `${inert(name)}<br>%{x|%m/%d %H:%M}<br>%{y} ${unit}<extra></extra>`;
    const unit = station.unit === "m" ? "m" : "m³/s";
    const bulletins = data.bulletins;
    return [
      ...station.forecasts.map((each, index) => ({
        x: each.x, y: each.y, meta: "forecast", name: `${serial(each.serial)} ${words.forecast}`, showlegend: false,
        mode: "lines+markers", opacity: isChosen(index) ? 1 : 0.2,
        line: { color: hue(index), dash: "dot", width: 2 }, marker: { size: 6, symbol: "circle-open" },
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
        marker: { symbol: "square", size: 16, color: bulletins.map((each) => (each.level === 5 ? "#0c000c" : bands[each.level] || "#ddd")), line: { color: colour("--soft"), width: 1 } },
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
    return {
      uirevision: "kept", dragmode: matchMedia("(pointer: coarse)").matches ? "pan" : "zoom", hovermode: "closest", hoverdistance: 30,
      margin: MARGIN, paper_bgcolor: colour("--paper"), plot_bgcolor: colour("--paper"),
      font: { color: colour("--ink"), family: getComputedStyle(document.body).fontFamily, size: 12 },
      legend: { orientation: "h", y: -0.12 },
      xaxis: { ...axis, type: "date", fixedrange: false, tickformat: "%H:%M<br>%m/%d", automargin: true, tickangle: 0 },
      yaxis: { ...axis, domain: [0, LEVELS_TOP], range: [low - margin, high + margin], uirevision: station.name },
      yaxis3: { ...axis, domain: [0.7, 0.82], visible: false, range: [-1.5, 1.5] },
      yaxis2: { ...axis, domain: [0.85, 1], rangemode: "tozero", nticks: 3 },
      shapes: [
        ...limits.flatMap((each, index) => [
          { ...across, type: "rect", y0: each.value, y1: limits[index + 1]?.value ?? high + margin, fillcolor: bands[each.band], opacity: 0.16, line: { width: 0 } },
          { ...across, type: "line", y0: each.value, y1: each.value, line: { color: bands[each.band], width: 1.5 } },
        ]),
        ...data.bulletins.map((each) => ({ type: "line", x0: each.x, x1: each.x, yref: "paper", y0: 0, y1: LEVELS_TOP, layer: "below", line: { color: "#8884", width: 1 } })),
      ],
    };
  }

  // No label lies inside the plot, where it would cover a line. A thin line leads from each to what it names.
  const leader = (color) => ({ yref: "y domain", ayref: "y domain", arrowhead: 0, arrowwidth: 1, arrowcolor: color, borderpad: 1 });

  function thresholdLabels(station, height) {
    const places = spread(station.thresholds.map((limit) => height(limit.value)), 0.115, 1);
    return station.thresholds.map((limit, index) => ({
      ...leader(colour("--soft")), xref: "paper", x: 1, ax: 8, y: height(limit.value), ay: places[index], xanchor: "left", align: "left", font: { size: 11 },
      text: `${inert(words.short[limit.mark] || limit.label.slice(-6))}<br>${station.unit === "m" ? `${limit.value.toFixed(2)} m` : `${limit.value} m³/s`}`,
    }));
  }

  // Each forecast's number, over its last point in view. Where there is no room for all, the latest are numbered.
  function forecastLabels(station, height) {
    const [start, end] = plot.layout.xaxis.range.map(instant);
    const width = plot.clientWidth - MARGIN.l - MARGIN.r;
    const ends = station.forecasts.flatMap((forecast, index) => {
      const points = forecast.x.map((time, step) => ({ time: instant(time), value: forecast.y[step], number: forecast.serial ?? "?", index }));
      return isChosen(index) ? points.filter((point) => point.value != null && point.time >= start && point.time <= end).slice(-1) : [];
    });
    const shown = ends.slice(-Math.floor(width / NUMBER_PITCH)).sort((one, other) => one.time - other.time);
    const places = spread(shown.map((point) => point.time), ((end - start) * NUMBER_PITCH) / width, end);
    return shown.map((point, order) => ({
      ...leader(hue(point.index)), name: "forecast", xref: "x", axref: "x", x: written(point.time), ax: written(places[order]), y: height(point.value), ay: 1.06,
      bordercolor: hue(point.index), bgcolor: colour("--paper"), width: 13, font: { size: 10, weight: 700 }, text: `${point.number}`,
    }));
  }

  // Bulletins too close to lie side by side take the row above or below.
  function bulletinRows() {
    const [start, end] = plot.layout.xaxis.range.map(instant);
    const room = ((end - start) * NUMBER_PITCH) / (plot.clientWidth - MARGIN.l - MARGIN.r);
    const rows = [0, 1, -1].map((y) => ({ y, last: -Infinity }));
    return data.bulletins.map((bulletin) => {
      const time = instant(bulletin.x);
      const row = rows.find(({ last }) => time - last >= room) ?? rows.reduce((one, other) => (other.last < one.last ? other : one));
      row.last = time;
      return row.y;
    });
  }

  function label() {
    const station = data.stations[stations.value];
    const [low, high] = plot.layout.yaxis.range;
    const height = (value) => (value - low) / (high - low);
    const row = (y, text) => ({ xref: "paper", yref: "paper", x: 1, y, xshift: 8, xanchor: "left", yanchor: "middle", showarrow: false, font: { size: 11 }, text });
    const rows = [];
    if (data.rain.length || data.basin_rain.length) rows.push(row(0.92, words.rain_row));
    if (data.bulletins.length) rows.push(row(0.76, words.level_row));
    if (station.forecasts.length) rows.push(row(LEVELS_TOP * 1.06, words.number_row));
    Plotly.restyle(plot, { y: [bulletinRows()] }, plot.data.findIndex((trace) => trace.meta === "bulletins"));
    Plotly.relayout(plot, { annotations: [...rows, ...thresholdLabels(station, height), ...forecastLabels(station, height)] });
  }

  function fill(select, options) {
    const chosen = select.value;
    select.replaceChildren(...options.map(([value, textContent]) => make("option", { value, textContent })));
    if (options.some(([value]) => String(value) === chosen)) select.value = chosen;
    select.hidden = options.length < 2;
  }

  function draw() {
    fill(stations, data.stations.map((each, index) => [index, (!words.japanese && each.english) || each.name]));
    const station = data.stations[stations.value];
    fill(forecasts, [["", words.all_forecasts], ...station.forecasts.map((each, index) => [index, `${serial(each.serial)} ${words.forecast}`])]);
    const bands = ["#8b949e", "#8b949e", "#f2e700", "#ff2800", "#aa00aa", colour("--ink")];
    Plotly.react(plot, traces(station, bands), layout(station, bands), { responsive: true, displayModeBar: false, showTips: false }).then(label);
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
    const isFirst = !data;
    data = loaded;
    draw();
    // The labels' own change is a relayout too.
    if (isFirst) plot.on("plotly_relayout", (change) => change.annotations || label());
  };
  load();
})();
