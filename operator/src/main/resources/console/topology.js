// Draws who gets data from whom: a replica from its master, and a joiner from the member whose table it reads.
import { phaseStyle, svg } from "./text.js";

const WIDTH = 340;
const HEIGHT = 32;
const INDENT = 34;
const ROW = HEIGHT + 10;
const LONGEST_NAME = 22;

/** An outline, since joiners form chains as long as the group: each member is indented under the one it reads from. */
function layOut(members) {
  const masters = members.filter((member) => member.status.role === "master");
  const masterOf = ({ status }) => masters.find((master) => master.status.shard === status.shard)?.status.name;
  const upstream = (member) => member.fillsFrom ?? (member.status.phase === "Pending" ? null : masterOf(member));
  const placed = new Map();
  function place(member, parent) {
    if (!placed.has(member)) {
      const node = { member, parent, x: parent ? parent.x + INDENT : 2, y: placed.size * ROW + 2 };
      placed.set(member, node);
      members
        .filter((other) => !masters.includes(other) && upstream(other) === member.status.name)
        .forEach((reader) => place(reader, node));
    }
  }
  [...masters, ...members].forEach((member) => place(member, null));
  return [...placed.values()];
}

function edge({ member, parent, x, y }) {
  const d = `M${parent.x + INDENT / 2} ${parent.y + HEIGHT}V${y + HEIGHT / 2}H${x}`;
  return svg("path", { class: member.fillsFrom ? "fill" : "", d });
}

function box({ member, x, y }) {
  const { name, role, phase, transport } = member.status;
  const state = member.fillsFrom ? `filling, ${member.percent}% ${transport ?? ""}` : `${role}, ${phase}`;
  const width = (WIDTH * member.percent) / 100;
  return svg(
    "g",
    { class: `${role} ${phaseStyle(phase)}`, transform: `translate(${x} ${y})` },
    svg("title", {}, member.fillsFrom ? `${name} fills from ${member.fillsFrom}` : name),
    svg("rect", { class: "box", width: WIDTH, height: HEIGHT, rx: 6 }),
    member.fillsFrom && svg("rect", { class: "done", width, height: HEIGHT, rx: 6 }),
    svg("text", { x: 10, y: 21 }, name.length > LONGEST_NAME ? "…" + name.slice(1 - LONGEST_NAME) : name),
    svg("text", { class: "state", x: WIDTH - 10, y: 21 }, state),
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
