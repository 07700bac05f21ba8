// Draws the report from its JSON, a page of results at a time, so that its size hardly matters.

// A large report is packed: gzip, in base64. It may come with its first page, to show meanwhile.
async function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const data = JSON.parse(byId("data").textContent);
let report;
let views;
const PAGE = 25;
const filters = ["verdict", "kind", "level", "cause", "status"];
let found = [];

function chooseView() {
  const view = views[byId("view").selectedIndex];
  const values = Object.fromEntries(filters.map((key) => [key, new Set()]));
  for (const item of view.items) {
    for (const row of view.rows(item)) {
      for (const [key, list] of Object.entries(view.facets(row))) for (const value of list) if (value) values[key].add(value);
    }
  }
  for (const key of filters) {
    byId(key).replaceChildren(new Option("any", ""), ...[...values[key]].sort().map((value) => new Option(value)));
    byId(key).parentNode.hidden = values[key].size < 2;
  }
  byId("filters").hidden = filters.every((key) => byId(key).parentNode.hidden);
  byId("results").textContent = view.title;
  applyFilters();
}

function applyFilters() {
  const view = views[byId("view").selectedIndex];
  const query = byId("search").value.trim().toLowerCase();
  const chosen = filters.filter((key) => byId(key).value).map((key) => [key, byId(key).value]);
  // Reasons are searched only for a code point or a phrase: a short query would match their ordinary words.
  const searches = (word) => word?.toLowerCase().includes(query) && (!/U\+[0-9A-F]{4} /.test(word) || /^u\+| /.test(query));
  const passes = (row, item) => chosen.every(([key, value]) => view.facets(row)[key]?.includes(value)) && (!query || view.words(row, item).some(searches));
  found = view.items.map((item) => [item, view.rows(item).filter((row) => passes(row, item))]).filter(([, rows]) => rows.length > 0);
  byId("list").replaceChildren();
  drawMore();
}

function drawMore() {
  const view = views[byId("view").selectedIndex];
  const list = byId("list");
  const cards = found.slice(list.childElementCount, list.childElementCount + PAGE).map(([item, rows]) => view.draw(item, rows));
  list.append(...cards);
  byId("more").hidden = list.childElementCount === found.length;
  const total = plural(view.size(view.items), view.noun);
  const part = found.length < view.items.length ? `${count(view.size(found.map(([item]) => item)))} of ${total} match` : total;
  const shown = byId("more").hidden ? "" : `; the first ${count(list.childElementCount)} are shown`;
  byId("count").textContent = report === data.first ? "Unpacking the rest of the report…" : part + shown;
  if (["group", "brand"].includes(view.noun) && report.flagged?.length > 0) byId("count").append(toFlagged());
  return cards[0];
}

// toFlagged leads to the rest of the names that the answer counts.
function toFlagged() {
  const button = el("button", `See also ${withVerb(report.flagged.length, "name that is suspect on its own", "names that are suspect on their own")}`);
  button.addEventListener("click", () => {
    byId("view").selectedIndex = views.findIndex((view) => view.noun === "flagged name");
    chooseView();
  });
  return button;
}

function show(next) {
  report = next;
  views = viewsOf(report);
  drawSummary(report, views.find((view) => view.noun === "brand")?.items);
  byId("listing").hidden = views.every((view) => view.items.length === 0);
  byId("view").replaceChildren(...views.map((view) => new Option(`${view.noun}s (${count(view.size(view.items))})`)));
  byId("view").parentNode.hidden = views.length === 1 || report === data.first;
  // An audit that has found only imitations of brands is a brand scan.
  const isOfBrands = report.groups?.length > 0 && report.groups.every((g) => g.anchor_info.protected) && report !== data.first;
  const wanted = report.against ? "change" : isOfBrands && "brand";
  byId("view").selectedIndex = Math.max(views.findIndex((view) => view.items.length > 0 && (!wanted || view.noun === wanted)), 0);
  chooseView();
}

byId("view").addEventListener("change", chooseView);
for (const key of filters) byId(key).addEventListener("change", applyFilters);
byId("search").addEventListener("input", applyFilters);
byId("more").addEventListener("click", () => Object.assign(drawMore(), { tabIndex: -1 }).focus());
byId("filters").open = matchMedia("(min-width: 46.01rem)").matches;
if (data.first) {
  show(data.first);
  await new Promise((resolve) => setTimeout(resolve, 50));
}
show(data.packed ? await unpack(data.packed) : data);
