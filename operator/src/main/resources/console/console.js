// Shows the list at #/ and one group at #/NAMESPACE/NAME, and keeps them fresh.
import { drawChart, forgetChart } from "./chart.js";
import { age, count, html, message, phaseStyle, show, size, span, table } from "./text.js";
import { topology } from "./topology.js";

const element = (id) => document.getElementById(id);
const condition = (cluster, type) => cluster.conditions.find((it) => it.type === type);
const bar = (value, max, text) => html("span", {}, html("progress", { value, max }), text);
let visit;

function readiness(cluster) {
  const ready = condition(cluster, "Ready");
  return span(`badge ${ready?.status === "True" ? "good" : "busy"}`, ready?.reason ?? "Updating");
}

function rehashRisk(cluster) {
  const risk = condition(cluster, "RehashRisk");
  return risk?.status === "True" ? span("badge bad", `Rehash risk: ${risk.reason}`) : null;
}

function showClusters(clusters) {
  const rows = clusters.map((it) => [
    it.namespace,
    html("a", { href: `#/${it.namespace}/${it.name}` }, it.name),
    readiness(it),
    it.replicas,
    it.shards > 1 ? `${it.shards} shards` : it.master,
    it.transport,
    rehashRisk(it) ?? span("muted", condition(it, "RehashRisk")?.reason),
  ]);
  const headings = ["Namespace", "Name", "Status", "Replicas ready", "Master", "Transport", "Rehash guard"];
  show("clusters", rows.length ? table(headings, rows) : html("p", { class: "muted" }, "This operator has no groups."));
}

function memberRow({ status, node, fillsFrom, percent, lagBytes, memory }) {
  const over = status.transport && status.transport !== "Direct" ? ` over ${status.transport}` : "";
  return [
    status.name,
    status.role,
    span(phaseStyle(status.phase), status.phase),
    node,
    fillsFrom ? bar(percent, 100, `${percent}% from ${fillsFrom}${over}`) : span("muted", over && `filled${over}`),
    status.role === "replica" && ["Ready", "CatchingUp"].includes(status.phase) ? size(lagBytes) : "",
    memory && (memory.max ? bar(memory.used, memory.max, `${size(memory.used)} of ${size(memory.max)}`) : size(memory.used)),
    memory && size(memory.resident),
    message("text", status.message),
  ];
}

function showCluster({ summary, members, guard, rehash, chart }) {
  element("cluster").hidden = false;
  show(
    "headline",
    html("div", { class: "row" }, html("h1", {}, summary.name), readiness(summary), rehashRisk(summary)),
    html("p", {}, message("muted", condition(summary, "Ready")?.message)),
  );
  show("topology", topology(members));
  show("members", table(["Name", "Role", "Phase", "Node", "Fill", "Lag", "Memory", "Resident", ""], members.map(memberRow)));
  show("rehash", html("b", {}, `Rehash guard: ${guard}. `), message(rehash?.atRisk ? "bad" : "", rehash?.message));
  drawChart(chart);
}

function showEvents(events) {
  const rows = events.map((it) => [age(it.time), span(it.warning ? "bad" : "", it.reason), message("text", it.message)]);
  show("events", rows.length ? table(["When", "Reason", "Message"], rows) : span("muted", "None are left."));
}

function showHotKeys({ keys, cache, note }) {
  const rows = keys.map((it) => [html("code", {}, it.key), bar(it.count, keys[0].count, count(it.count))]);
  const hits = `${count(cache.hits)} cache hits and ${count(cache.fills)} fetches since the proxies started. The caches hold ${size(cache.bytes)}.`;
  show("hotkeys", rows.length ? html("p", {}, hits) : null, rows.length ? table(["Key", "Uses in 30 to 60 s"], rows) : null, note && html("p", { class: "muted" }, note));
}

/** Figures that can no longer be refreshed are dimmed, so that nobody takes them for the present. */
function showTrouble(trouble) {
  element("trouble").hidden = !trouble;
  show("trouble", trouble);
  document.querySelectorAll("main").forEach((main) => main.classList.toggle("stale", Boolean(trouble)));
}

async function read(path, signal) {
  const response = await fetch(path, { signal: AbortSignal.any([signal, AbortSignal.timeout(15000)]) }).catch(() => {
    throw new Error("The operator does not answer. Is kubectl rcp console still running?");
  });
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response.json();
}

async function follow(path, millis, onData, onTrouble) {
  const { signal } = visit;
  for (let first = true; !signal.aborted; first = false) {
    if (first || !document.hidden) {
      await read(path, signal)
        .then((data) => signal.aborted || onData(data))
        .catch((failure) => signal.aborted || onTrouble(failure.message));
    }
    await new Promise((resolve) => setTimeout(resolve, millis));
  }
}

function route() {
  visit?.abort();
  visit = new AbortController();
  const [, namespace, name] = location.hash.match(/^#\/([-a-z0-9]+)\/([-a-z0-9]+)$/) ?? [];
  const recovering = (draw) => (data) => {
    showTrouble(null);
    draw(data);
  };
  document.title = name ? `${name} - Redis Cluster Plus` : "Redis Cluster Plus";
  show("where", name && `${namespace} / ${name}`);
  element("list").hidden = Boolean(name);
  element("cluster").hidden = true;
  forgetChart();
  if (!name) {
    follow("api/clusters", 2000, recovering(showClusters), showTrouble);
    return;
  }
  const path = `api/clusters/${namespace}/${name}`;
  follow(path, 1000, recovering(showCluster), showTrouble);
  for (const [part, draw] of [["events", showEvents], ["hotkeys", showHotKeys]]) {
    show(part);
    follow(`${path}/${part}`, 5000, draw, (trouble) => show(part, span("bad", trouble)));
  }
}

addEventListener("hashchange", route);
route();
