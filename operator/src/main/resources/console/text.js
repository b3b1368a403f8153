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

export function age(time) {
  const seconds = Math.max(0, (Date.now() - Date.parse(time)) / 1000);
  const [unit, length] = [["d", 86400], ["h", 3600], ["m", 60]].find(([, each]) => seconds >= 2 * each) ?? ["s", 1];
  return Math.floor(seconds / length) + unit;
}

export const phaseStyle = (phase) => ({ Ready: "good", Unreachable: "bad", Pending: "muted" })[phase] ?? "busy";
