// The key count, with its forecast band and the threshold of the next doubling.
import uPlot from "./uplot.js";
import { count, show, timeLabels } from "./text.js";

const HEIGHT = 230;
const holder = document.getElementById("chart");
const buttons = [...document.querySelectorAll("#ranges button")];
const colour = (name) => () => getComputedStyle(holder).getPropertyValue(name);
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const exact = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "medium" });
let plot;
let latest;
let chosen;

function create() {
  const axis = { stroke: colour("--muted"), grid: { stroke: colour("--line"), width: 1 }, ticks: { show: false } };
  const line = (label, name, more) => ({
    label, stroke: colour(name), width: 2, points: { show: false }, value: (_, keys) => (keys == null ? "" : count(keys)), ...more,
  });
  const options = {
    width: holder.clientWidth,
    height: HEIGHT,
    cursor: { drag: { x: false }, points: { show: false } },
    axes: [
      { ...axis, space: 90, values: (_, ticks, index, space, step) => timeLabels(ticks, step) },
      { ...axis, size: 58, values: (_, ticks) => ticks.map(compact.format) },
    ],
    series: [
      { value: (_, time) => (time == null ? "" : exact.format(time * 1000)) },
      line("Keys", "--text"),
      line("Forecast", "--accent", { dash: [6, 4] }),
      line("95% low", "--band", { width: 1 }),
      line("95% high", "--band", { width: 1 }),
      line("Threshold", "--bad", { width: 1.5 }),
    ],
    bands: [{ series: [4, 3], fill: colour("--band") }],
  };
  return new uPlot(options, [], holder);
}

/** The forecast is shown as far ahead as the history goes back, or to a little past the threshold. */
function columns({ step, end, keys, forecast }, threshold) {
  const rows = new Map(keys.map((value, i) => [end - (keys.length - 1 - i) * step, { keys: value }]));
  const crossing = forecast.findIndex((point) => threshold != null && point.mean >= threshold);
  const shown = crossing < 0 ? keys.length : Math.max(keys.length / 4, crossing * 1.5);
  forecast.slice(0, shown + 2).forEach((point) => rows.set(point.time, { ...rows.get(point.time), ...point }));
  const times = [...rows.keys()].sort((a, b) => a - b);
  const column = (name) => times.map((time) => rows.get(time)[name] ?? null);
  return [times, column("keys"), column("mean"), column("lower"), column("upper"), times.map(() => threshold)];
}

/** The range whose forecast reaches the threshold, or else the longest that has one, or else the shortest. */
function mostTelling({ ranges, threshold }) {
  const crosses = (range) => range.forecast.some((point) => point.mean >= threshold);
  return [ranges.findIndex(crosses), ranges.findIndex((range) => range.model), ranges.length - 1].find((i) => i >= 0);
}

export function drawChart(chart) {
  latest = chart;
  const index = chosen ?? mostTelling(chart);
  const range = chart.ranges[index];
  buttons.forEach((button, i) => button.setAttribute("aria-pressed", i === index));
  show("chart-title", chart.title);
  show("model", range.model ? `Forecast: ${range.model}` : range.keys.length ? "No forecast at this range" : "No history yet");
  plot ??= create();
  plot.setData(columns(range, chart.threshold));
}

export function forgetChart() {
  plot?.destroy();
  plot = latest = chosen = undefined;
}

buttons.forEach((button, i) =>
  button.addEventListener("click", () => {
    chosen = i;
    drawChart(latest);
  }),
);
new ResizeObserver(() => holder.clientWidth && plot?.setSize({ width: holder.clientWidth, height: HEIGHT })).observe(holder);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  // The legend takes its colours only once.
  plot?.destroy();
  plot = undefined;
  if (latest) {
    drawChart(latest);
  }
});
