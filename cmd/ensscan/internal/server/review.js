// The review desk. A decision goes with the version of the case that is on the screen, so it never replaces one unseen.

const VERBS = { allowed: "allow", blocked: "block", open: "reopen" };
const FILTERS = ["state", "brand", "since", "until"];

// rows holds {item, node, selected} for each case that is shown, and undoable the cases as they were before each decision.
let rows = [];
let current = 0;
let page = {};
const undoable = [];

// Everything that talks to the service waits its turn, so that keys pressed in a hurry keep their order.
// After a setback those that are still waiting are dropped, since they were meant for other cases.
let queue = Promise.resolve();
let setbacks = 0;
function inTurn(work) {
  const setbacksSeen = setbacks;
  queue = queue.then(async () => {
    if (setbacksSeen !== setbacks) return;
    complain("");
    await work();
  }).catch((error) => {
    setbacks++;
    complain(error.message);
  }).then(drawBar);
}

function complain(text) {
  byId("problem").textContent = text;
  byId("problem").hidden = !text;
}

async function ask(route, body) {
  const headers = { Authorization: "Bearer " + sessionStorage.token, "Content-Type": "application/json" };
  const response = await fetch("v1/reviews" + route, body ? { method: "POST", headers, body: JSON.stringify(body) } : { headers });
  const reply = await response.json();
  if (response.status === 401 || response.status === 403) signOut();
  if (!response.ok) throw Object.assign(new Error(reply.error.message), { status: response.status, now: reply.case });
  return reply;
}

// plain keeps a note or a file's name from reordering what stands beside it.
const plain = (text) => el("bdi", text.replace(/[^\P{Cc}\n]|\p{Cf}/gu, "\ufffd"));
const when = (time) => time.slice(0, 16).replace("T", " ") + " UTC";

function decisionNode(d) {
  const what = d.state === "open" ? "reopened" : d.state;
  return el("li", `${when(d.at)}: ${what}`, d.by && [" by ", plain(d.by)], d.note && [" · ", plain(d.note)]);
}

function detailOf(item) {
  const held = item.held_claim;
  const seen = (label, time, source) => [`${label} ${when(time)}`, source && [" in ", plain(source)], ". "].flat();
  return [
    item.matches.map((m) => pairNode(named(m), m.shown_b ? inputOf(m) : named(item), m, ["known name", "this name"])),
    findingsNode(item.findings), item.more_findings && el("p.soft", `and ${plural(item.more_findings, "more finding")}`),
    el("p.soft", seen("First seen", item.first_seen, item.first_source), seen("Last seen", item.last_seen, item.last_source)),
    held && el("p.soft", "Allowing it registers ", nameNode(inputOf(held)), held.owner && [" for ", plain(held.owner)], `, claimed ${when(held.at)}.`),
    el("ul.history", item.decisions.map(decisionNode)),
  ].flat().filter(Boolean);
}

function drawRow(row) {
  const { item } = row;
  const [match] = item.matches;
  const [finding] = item.findings;
  const [known, own] = match ? sidesOf(named(match), named(item), match) : [];
  const box = Object.assign(el("input"), { type: "checkbox", checked: row.selected, ariaLabel: "Select this case", tabIndex: -1 });
  box.addEventListener("change", () => select(row, box.checked));
  const detail = el("details.detail", el("summary", "Details"));
  detail.addEventListener("toggle", () => detail.append(...detailOf(item)), { once: true });
  const last = item.decisions.at(-1);
  const isHost = finding && finding.input.toLowerCase() !== item.name.toLowerCase();
  row.node.replaceChildren(box,
    el("div.own", match ? sideNode(own, "sans") : sideNode(decoded(named(item)), "sans"), isHost && el("p.soft", "seen as ", nameNode(inputOf(finding)))),
    el("div.known", match && [el("span.soft", "like "), sideNode(known, "sans")]),
    el("div.why", finding && prose("bdi", match && match.kind === "lookalike" && match.spans.length ? match.spans[0].reason : match?.reason ?? finding.message),
      last && el("ul.history.soft", decisionNode(last))),
    el("div.head.standing", item.held_claim && badge("claim held"),
      item.state === "open" ? badge(item.verdict && "to " + item.verdict, item.verdict) : badge(item.state, VERBS[item.state]), el("span.soft", item.first_seen.slice(0, 10))),
    detail);
  row.node.classList.toggle("settled", !["all", item.state].includes(byId("state").value));
}

function addRow(item) {
  const row = { item, node: Object.assign(el("div.case"), { role: "listitem", tabIndex: -1 }), selected: false };
  row.node.addEventListener("click", () => moveTo(rows.indexOf(row), false));
  drawRow(row);
  rows.push(row);
  byId("cases").append(row.node);
}

function select(row, selected) {
  row.selected = row.node.firstChild.checked = selected;
  drawBar();
}

function moveTo(index, scroll = true) {
  rows[current]?.node.classList.remove("current");
  current = Math.max(Math.min(index, rows.length - 1), 0);
  rows[current]?.node.classList.add("current");
  if (!scroll || !rows[current]) return;
  rows[current].node.focus({ preventScroll: true });
  rows[current].node.scrollIntoView({ block: "nearest" });
}

// chosen returns what a decision is about: the selected cases, or else the current one.
function chosen() {
  const selected = rows.filter((row) => row.selected);
  return selected.length ? selected : rows.slice(current, current + 1);
}

function drawBar() {
  const selected = rows.filter((row) => row.selected).length;
  for (const verb of Object.values(VERBS)) {
    byId(verb).textContent = verb[0].toUpperCase() + verb.slice(1) + (selected ? ` ${count(selected)}` : "");
    byId(verb).disabled = rows.length === 0;
  }
  byId("undo").disabled = undoable.length === 0;
  byId("all").checked = selected > 0 && selected === rows.length;
  byId("more").hidden = !page.next;
  const state = byId("state").value;
  const left = page.total - rows.filter((row) => state !== "all" && row.item.state !== state && row.countedIn === page).length;
  byId("count").textContent = page.total === undefined ? "" : `${page.total_capped ? "At least " : ""}${plural(left, state === "all" ? "case" : state + " case")}.`;
}

async function loadPage(after) {
  const query = new URLSearchParams(FILTERS.map((key) => [key, byId(key).value.trim()]).concat([["after", after]]).filter(([, value]) => value));
  const next = await ask("?" + query);
  if (!after) {
    rows = [];
    undoable.length = 0;
    byId("cases").replaceChildren();
    byId("said").textContent = "";
  }
  page = next;
  const shown = new Set(rows.map((row) => row.item.id));
  for (const item of page.cases) if (!shown.has(item.id)) addRow(item);
  const brands = new Set(rows.flatMap((row) => row.item.brands));
  byId("brands").replaceChildren(...[...brands].sort().map((brand) => new Option(brand)));
  if (!after) moveTo(0, false);
}

// send makes one decision, and returns what stood in its way, if anything did.
async function send(row, state, note) {
  let obstacle;
  try {
    const before = row.item.state;
    row.item = await ask("/" + VERBS[state], { id: row.item.id, version: row.item.version, author: localStorage.author, note });
    if (before === byId("state").value) row.countedIn = page;
    const { claim } = row.item;
    if (claim && !claim.stored) obstacle = "Its claim was not stored: " + claim.findings.find((f) => f.verdict !== "allow" || f.code === "registered")?.message;
  } catch (error) {
    if (![404, 409, 422].includes(error.status)) throw error;
    row.item = error.now ?? row.item;
    obstacle = error.now ? "It has changed since you saw it, and is shown as it is now" : error.message;
  }
  row.selected = false;
  drawRow(row);
  if (obstacle) {
    setbacks++;
    row.node.querySelector(".why").append(el("p.notice", obstacle + "."));
  }
  return obstacle;
}

async function decide(state) {
  const targets = chosen();
  const note = byId("note").value.trim();
  const done = [];
  const stopped = [];
  try {
    for (const row of targets) {
      const before = row.item;
      if (before.state === state) select(row, false);
      else if (await send(row, state, note)) stopped.push(row);
      else done.push({ row, before });
    }
  } finally {
    if (done.length) undoable.push(done);
    const stored = done.filter(({ row }) => row.item.claim?.stored).length;
    byId("said").textContent = [`${state === "open" ? "Reopened" : "You " + state} ${count(done.length)}.`,
      stored && `${plural(stored, "claim")} stored.`, stopped.length && `${count(stopped.length)} to look at again.`].filter(Boolean).join(" ");
  }
  if (done.length) byId("note").value = "";
  if (stopped.length) moveTo(rows.indexOf(stopped[0]));
  else if (targets.length) await step(rows.indexOf(targets.at(-1)) + 1);
}

async function undo() {
  const done = undoable.pop() ?? [];
  const registered = done.filter(({ row }) => row.item.claim?.stored).length;
  let undone = 0;
  for (const { row, before } of done) if (!(await send(row, before.state, "undo"))) undone++;
  if (done.length) moveTo(rows.indexOf(done[0].row));
  byId("said").textContent = `Undid ${plural(undone, "decision")}.` + (registered ? ` What was registered (${plural(registered, "name")}) stays registered.` : "");
}

async function step(index) {
  if (index >= rows.length - 5 && page.next) await loadPage(page.next);
  moveTo(index);
}

const KEYS = {
  j: () => step(current + 1),
  k: () => step(current - 1),
  ArrowDown: () => step(current + 1),
  ArrowUp: () => step(current - 1),
  x: () => rows[current] && select(rows[current], !rows[current].selected),
  a: () => decide("allowed"),
  b: () => decide("blocked"),
  r: () => decide("open"),
  u: undo,
  Enter: () => rows[current]?.node.querySelector("details").toggleAttribute("open"),
};

function onKey(event) {
  if (byId("desk").hidden || event.ctrlKey || event.metaKey || event.altKey) return;
  const { target, key } = event;
  if (key === "Escape" || key === "Enter" && target.id === "note") return moveTo(current);
  if (target.matches("input:not([type=checkbox]), select") || key === "Enter" && target.matches("button, summary")) return;
  const field = { n: "note", "/": "brand" }[key];
  if (!field && !Object.hasOwn(KEYS, key)) return;
  event.preventDefault();
  if (field) byId(field).focus();
  else if (!event.repeat || !"abru".includes(key)) inTurn(KEYS[key]); // a key that is held down decides once
}

function showDesk() {
  const isIn = Boolean(sessionStorage.token);
  byId("enter").hidden = isIn;
  byId("desk").hidden = byId("who").hidden = !isIn;
  byId("author").value = localStorage.author ?? "";
  byId("signed").textContent = `Deciding as ${localStorage.author}.`;
  if (isIn) inTurn(() => loadPage());
  else byId(localStorage.author ? "token" : "author").focus();
}

function signOut() {
  sessionStorage.removeItem("token");
  showDesk();
}

byId("enter").addEventListener("submit", (event) => {
  event.preventDefault();
  localStorage.author = byId("author").value.trim();
  sessionStorage.token = byId("token").value.trim();
  byId("token").value = "";
  showDesk();
});
byId("filters").addEventListener("submit", (event) => {
  event.preventDefault();
  inTurn(() => loadPage().then(() => moveTo(0)));
});
byId("filters").addEventListener("change", () => inTurn(() => loadPage()));
byId("leave").addEventListener("click", signOut);
byId("all").addEventListener("change", ({ target: { checked } }) => rows.forEach((row) => select(row, checked)));
for (const [state, verb] of Object.entries(VERBS)) byId(verb).addEventListener("click", () => inTurn(() => decide(state)));
byId("undo").addEventListener("click", () => inTurn(undo));
byId("more").addEventListener("click", () => inTurn(() => page.next && loadPage(page.next)));
document.addEventListener("keydown", onKey);
showDesk();
