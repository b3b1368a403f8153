// Builds the page's nodes. Whatever comes from the cluster enters as a text node or an attribute, never as markup.

function fill(node, attributes, children) {
  Object.entries(attributes).forEach(([name, value]) => node.setAttribute(name, value));
  node.append(...children.filter((child) => child != null));
  return node;
}

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const span = (style, text) => html("span", { class: style }, text);

export function table(headings, rows) {
  const row = (tag, cells) => html("tr", {}, ...cells.map((cell) => html(tag, {}, cell)));
  return html("table", {}, html("thead", {}, row("th", headings)), html("tbody", {}, ...rows.map((cells) => row("td", cells))));
}

/** Leaves content that has not changed alone, so that a selection or a click in it survives the next refresh. */
export function show(id, ...children) {
  const target = document.getElementById(id);
  const wanted = fill(target.cloneNode(), {}, children);
  if (!wanted.isEqualNode(target)) {
    target.replaceChildren(...wanted.childNodes);
  }
}

export const count = (number) => number.toLocaleString("en");

export function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${(bytes / 1024 ** power).toFixed(power && 1)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}

const TIMESTAMP = /(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?Z)/;
const UNITS = [["day", 86400], ["hour", 3600], ["minute", 60]];
const relative = new Intl.RelativeTimeFormat("en");

/** "5 minutes ago" or "in 3 hours". */
function fromNow(date, now) {
  const seconds = (date - now) / 1000;
  const [unit, length] = UNITS.find(([, each]) => Math.abs(seconds) >= 2 * each) ?? ["second", 1];
  return Math.abs(seconds) < 1 ? "now" : relative.format(Math.trunc(seconds / length), unit);
}

/** The time in the browser's zone and format, with the day unless that is today. */
function clockTime(date, now) {
  const day = date.toDateString() === now.toDateString() ? {} : { month: "short", day: "numeric" };
  const year = date.getFullYear() === now.getFullYear() ? {} : { year: "numeric" };
  return date.toLocaleString(undefined, { ...year, ...day, hour: "numeric", minute: "2-digit" });
}

/** The tooltip has the exact time, for comparing with logs. */
function timeElement(timestamp, describe) {
  const date = new Date(timestamp);
  return Number.isNaN(date.getTime())
    ? timestamp
    : html("time", { datetime: timestamp, title: timestamp }, describe(date, new Date()));
}

/** How long ago. The browser's clock may be behind the cluster's, and what has happened is never in the future. */
export const age = (timestamp) => timeElement(timestamp, (date, now) => fromNow(Math.min(date, now), now));

/** A message of the operator, with each UTC timestamp in it shown as "8:33 PM (in 5 minutes)". */
export function message(style, text) {
  const readable = (date, now) => `${clockTime(date, now)} (${fromNow(date, now)})`;
  const parts = (text ?? "").split(TIMESTAMP).map((part, i) => (i % 2 ? timeElement(part, readable) : part));
  return html("span", { class: style }, ...parts);
}

/** The labels of a time axis, whose ticks are `step` seconds apart. */
export function timeLabels(ticks, step) {
  const clock = { hour: "numeric", minute: "2-digit", second: step < 60 ? "2-digit" : undefined };
  const format = new Intl.DateTimeFormat(undefined, step < 86400 ? clock : { month: "short", day: "numeric" });
  return ticks.map((seconds) => format.format(seconds * 1000));
}

export const phaseStyle = (phase) => ({ Ready: "good", Unreachable: "bad", Pending: "muted" })[phase] ?? "busy";
