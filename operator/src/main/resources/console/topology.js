// Draws who gets data from whom: a replica from the master, and a joiner from the member whose table it reads.
import { phaseStyle, svg } from "./text.js";

const WIDTH = 150;
const HEIGHT = 42;
const COLUMN = WIDTH + 36;
const ROW = HEIGHT + 10;
const LONGEST_NAME = 18;

/** Gives each member a column by its depth, and a row in the middle of those that read from it. */
function layOut(members) {
  const masters = members.filter((member) => member.status.role === "master");
  const masterOf = ({ status }) => masters.find((master) => master.status.shard === status.shard)?.status.name;
  const upstream = (member) => member.fillsFrom ?? (member.status.phase === "Pending" ? null : masterOf(member));
  const placed = new Map();
  let rows = 0;
  function place(member, parent, column) {
    const node = { member, parent, x: column * COLUMN + 2 };
    placed.set(member, node);
    const readers = members
      .filter((other) => !placed.has(other) && !masters.includes(other) && upstream(other) === member.status.name)
      .map((other) => place(other, node, column + 1));
    node.y = readers.length ? (readers[0].y + readers.at(-1).y) / 2 : rows++ * ROW + 2;
    return node;
  }
  masters.forEach((master) => place(master, null, 0));
  members.forEach((member) => placed.has(member) || place(member, null, masters.length ? 1 : 0));
  return [...placed.values()];
}

function edge({ member, parent, x, y }) {
  const [fromX, fromY, toY] = [parent.x + WIDTH, parent.y + HEIGHT / 2, y + HEIGHT / 2];
  const middle = (fromX + x) / 2;
  return svg("path", { class: member.fillsFrom ? "fill" : "", d: `M${fromX} ${fromY}C${middle} ${fromY} ${middle} ${toY} ${x} ${toY}` });
}

function box({ member, x, y }) {
  const { name, role, phase, transport } = member.status;
  const state = member.fillsFrom ? `filling ${member.percent}% ${transport ?? ""}` : `${role}, ${phase}`;
  return svg(
    "g",
    { class: `${role} ${phaseStyle(phase)}`, transform: `translate(${x} ${y})` },
    svg("title", {}, member.fillsFrom ? `${name} fills from ${member.fillsFrom}` : name),
    svg("rect", { class: "box", width: WIDTH, height: HEIGHT, rx: 6 }),
    member.fillsFrom && svg("rect", { class: "done", width: (WIDTH * member.percent) / 100, height: HEIGHT, rx: 6 }),
    svg("text", { x: 10, y: 18 }, name.length > LONGEST_NAME ? "…" + name.slice(1 - LONGEST_NAME) : name),
    svg("text", { class: "state", x: 10, y: 34 }, state),
  );
}

export function topology(members) {
  const nodes = layOut(members);
  const extent = (axis, size) => Math.max(0, ...nodes.map((node) => node[axis] + size + 2));
  return svg(
    "svg",
    { width: extent("x", WIDTH), height: extent("y", HEIGHT), role: "img", "aria-label": "Who gets data from whom" },
    ...nodes.filter((node) => node.parent).map(edge),
    ...nodes.map(box),
  );
}
