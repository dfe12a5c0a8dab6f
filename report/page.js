"use strict";
// Users' names reach the page only through textContent and title.
const byId = (id) => document.getElementById(id);
const traces = JSON.parse(byId("traces").textContent);
const colours = ["#0072b2", "#c05500", "#00805e", "#a8508a", "#8a6d00", "#5a4fcf", "#b3261e", "#37778a", "#5f6368"];
let trace, at, cells, chips;

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function drawLanes() {
  const lanes = byId("lanes"), legend = byId("legend"), last = trace.steps.length - 1, kinds = new Map();
  lanes.replaceChildren();
  legend.replaceChildren();
  lanes.style.gridTemplateColumns = `max-content repeat(${Math.max(last, 1)}, ${last > 99 ? 26 : 22}px) 1fr`;
  (trace.lanes ?? []).forEach((name, lane) => {
    add(lanes, "div", name || "(no one)", "name").style.gridRow = lane + 1;
    add(lanes, "div", "", "track").style.gridRow = lane + 1;
  });
  if (trace.loop >= 0 && trace.loop < last) {
    add(lanes, "div", "", "loop").style.gridArea = `1 / ${trace.loop + 2} / ${trace.lanes.length + 1} / ${last + 2}`;
  }
  chips = trace.steps.map((step, i) => {
    if (i === 0) return null;
    const kind = step.action.split("(")[0], chip = add(lanes, "button", i);
    if (!kinds.has(kind)) {
      kinds.set(kind, colours[kinds.size % colours.length]);
      const entry = add(legend, "span");
      add(entry, "i").style.background = kinds.get(kind);
      entry.append(kind);
    }
    Object.assign(chip.style, { gridArea: `${step.lane + 1} / ${i + 1}`, background: kinds.get(kind) });
    Object.assign(chip, { title: step.action, onclick: () => move(i) });
    return chip;
  });
}

function drawState() {
  const shared = byId("shared"), grid = byId("grid"), first = trace.steps[0].cells ?? [];
  const spread = [...new Set(first.filter((cell) => cell.r > 0).map((cell) => cell.c))];
  shared.replaceChildren();
  grid.replaceChildren();
  cells = trace.rows.map(() => []);
  for (const cell of first.filter((cell) => cell.r === 0)) {
    const row = add(shared, "tr");
    add(row, "th", trace.columns[cell.c]);
    cells[0][cell.c] = add(row, "td");
  }
  if (spread.length === 0) return;
  trace.rows.forEach((name, r) => {
    const row = add(grid, "tr");
    add(row, "th", name);
    for (const c of spread) {
      if (r === 0) add(row, "th", trace.columns[c]);
      else cells[r][c] = add(row, "td");
    }
  });
}

function show(step) {
  const last = trace.steps.length - 1, texts = new Map();
  at = Math.max(0, Math.min(step, last));
  trace.steps.slice(0, at + 1).forEach((s, i) => {
    for (const cell of s.cells ?? []) texts.set(cells[cell.r][cell.c], [cell.t, i === at && i > 0]);
  });
  for (const [element, [text, changed]] of texts) Object.assign(element, { textContent: text, className: changed ? "changed" : "" });
  chips.forEach((chip, i) => chip && (chip.className = i === at ? "current" : i > at ? "later" : ""));
  byId("position").textContent = `${at} of ${last}` + (trace.steps[at].parallel ? `, in parallel step ${trace.steps[at].parallel}` : "");
  byId("action").textContent = trace.steps[at].action || "Initially";
  byId("changes").textContent = (trace.steps[at].changes ?? []).join("\n");
  reveal(byId("timeline"), chips[Math.max(at, 1)]);
  reveal(byId("state"), document.querySelector("#grid .changed") ?? document.querySelector(".changed"));
}

// reveal scrolls one pane, and not the page, to an element that is out of sight or near an edge.
function reveal(pane, element) {
  if (!element) return;
  const p = pane.getBoundingClientRect(), e = element.getBoundingClientRect();
  const shift = (start, size, room) => (start > room / 4 && start + size < room - 20 ? 0 : start - Math.max((room - size) / 2, room / 4));
  pane.scrollBy(shift(e.left - p.left, e.width, pane.clientWidth), shift(e.top - p.top, e.height, pane.clientHeight));
}

function move(step) {
  show(step);
  byId("player").scrollIntoView({ block: "nearest" });
}

function openTrace(number) {
  trace = traces[number - 1];
  const last = trace.steps.length - 1;
  for (const button of document.querySelectorAll("[data-trace]")) button.ariaPressed = button.dataset.trace == number;
  byId("trace").hidden = false;
  byId("headline").textContent = trace.headline;
  byId("reason").textContent = (trace.reason ?? []).join("\n");
  byId("loop").textContent = trace.loop < 0 ? "" : trace.loop === last ? "The run stays in its last state for ever."
    : `The last state is state ${trace.loop} again: steps ${trace.loop + 1} to ${last} repeat for ever.`;
  drawLanes();
  drawState();
  show(last);
}

const moves = { first: () => 0, back: () => at - 1, forward: () => at + 1, last: () => Infinity };
const keys = { Home: "first", ArrowLeft: "back", ArrowRight: "forward", End: "last" };
for (const id in moves) byId(id).onclick = () => move(moves[id]());
for (const button of document.querySelectorAll("[data-trace]")) button.onclick = () => openTrace(button.dataset.trace);
document.onkeydown = (event) => {
  if (!trace || !keys[event.key] || event.altKey || event.metaKey) return;
  event.preventDefault();
  move(moves[keys[event.key]]());
};
if (traces.length > 0) openTrace(1);
