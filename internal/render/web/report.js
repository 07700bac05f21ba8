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
const MEMBERS = 3;

// A view lists items. Each has rows to filter, a facet for each filter, words to search, and a way to be drawn.
const named = (n) => ({ text: n.name, hex: n.name_hex });
const likeFacets = (like, status) => ({ verdict: [like.verdict], kind: [like.kind], level: [like.level], cause: like.spans.map((s) => s.cause), status: [status] });
const isThreat = (m) => m.live && m.verdict !== "allow";
// whole lets a search for "wallet.eth" find a label that was stored bare.
const whole = (name) => (name.includes(".") || report.about.parent === "." ? name : `${name}.${report.about.parent}`);
const likeWords = (like) => [like.shown_a, like.shown_b, ...like.spans.map((s) => s.reason)];

function groupCard(group, members) {
  const anchor = { text: group.anchor, hex: group.anchor_hex };
  const info = group.anchor_info;
  const threats = group.members.filter(isThreat).length;
  const size = plural(group.members.length, "look-alike") + (threats < group.members.length ? `, ${plural(threats, "live threat")}` : "");
  const card = el("article.card", el("div.head", el("h3", nameNode(anchor)), badge(group.anchor_verdict, group.anchor_verdict), info.protected && badge("protected"),
    info.status !== "normalized" && badge(info.status), group.defensive && badge("one owner: likely defensive"),
    el("span.soft", [size, sourceText(info)].filter(Boolean).join(" · "))));
  // The few that show at first are the best live one of each level, so that one trick does not fill the card.
  const leaders = members.filter((m, i) => i < 500 && isThreat(m) && members.findIndex((other) => other.level === m.level) === i);
  members = [...new Set([...leaders, ...members])];
  const more = el("button");
  let drawn = 0;
  const draw = (n) => {
    const nodes = members.slice(drawn, (drawn += n)).map((m) => pairNode(anchor, named(m), m, m.undecided ? ["one name", "the other"] : ["likelier original", "look-alike"], m));
    more.before(...nodes);
    more.textContent = `Show ${count(members.length - drawn)} more`;
    more.hidden = drawn >= members.length;
    return nodes[0];
  };
  more.addEventListener("click", () => draw(100).querySelector("summary").focus());
  card.append(more);
  draw(members.length > MEMBERS + 2 ? MEMBERS : members.length);
  return card;
}

// brands gathers the names that match each protected one, from an audit, pairs or checks.
function brands() {
  const byName = new Map();
  const add = (brand, row) => (byName.get(brand) ?? byName.set(brand, []).get(brand)).push(row);
  for (const g of report.groups ?? []) if (g.anchor_info.protected) for (const m of g.members) add(g.anchor, m);
  for (const p of report.pairs ?? []) if (p.a_info.protected) add(p.a, { ...p, ...p.b_info, name: p.b, name_hex: p.b_hex });
  for (const r of report.results ?? []) {
    for (const m of r.matches) if (m.protected && m.finding) add(m.name, { ...m, name: r.input, name_hex: r.input_hex, status: r.status, verdict: r.verdict });
  }
  return byName.size > 0 && [...byName].map(([name, rows]) => ({ name, rows })).sort((x, y) => y.rows.length - x.rows.length);
}

function brandCard(brand, rows) {
  const line = (m) => el("li.head", nameNode(named(m), "sans"), badge(m.verdict, m.verdict), badge(m.kind), m.status !== "normalized" && badge(m.status),
    el("bdi.soft", m.reason ?? m.spans[0]?.reason));
  const kinds = tally(rows.map((m) => m.kind)).map(([kind, n]) => `${count(n)} ${kind}`).join(", ");
  return el("article.card", el("div.head", el("h3", nameNode({ text: brand.name })), badge("protected"), el("span.soft", kinds)), folded(el("ul"), rows, 8, line));
}

const viewsOfReport = () => [
  {
    noun: "group", items: report.groups, rows: (g) => g.members, draw: groupCard, facets: (m) => likeFacets(m, m.status),
    words: (m, g) => [whole(g.anchor), whole(m.name), m.owner, g.anchor_info.owner, ...likeWords(m)],
  },
  {
    noun: "flagged name", items: report.flagged,
    facets: (n) => ({ verdict: [n.verdict], cause: n.findings.map((f) => f.code), status: [n.status] }),
    words: (n) => [whole(n.name), n.owner, ...n.findings.map((f) => f.message)],
    draw: (n) => el("article.card", el("div.head", el("h3", nameNode({ ...named(n), marks: findingMarks(n.name, n.findings) })), badge(n.verdict, n.verdict),
      el("span.soft", sourceText(n))), findingsNode(n.findings)),
  },
  {
    noun: "pair", items: report.pairs, facets: (p) => likeFacets(p, p.b_info.status), words: (p) => [whole(p.a), whole(p.b), p.a_info.owner, p.b_info.owner, ...likeWords(p)],
    draw: (p) => el("article.card", el("div.head", el("h3", nameNode({ text: p.a, hex: p.a_hex })), el("span.soft", sourceText(p.a_info))),
      pairNode({ text: p.a, hex: p.a_hex }, { text: p.b, hex: p.b_hex }, p, p.undecided ? ["one name", "the other"] : ["likelier original", "look-alike"], p.b_info)),
  },
  {
    noun: "name", draw: checkCard,
    items: report.results && ["block", "review", "allow"].flatMap((verdict) => report.results.filter((r) => r.verdict === verdict)),
    facets: (r) => ({ verdict: [r.verdict], kind: r.matches.map((m) => m.kind), level: r.matches.map((m) => m.level), cause: r.findings.map((f) => f.code), status: [r.status] }),
    words: (r) => [whole(r.input), r.owner, ...r.findings.map((f) => f.message), ...r.matches.map((m) => whole(m.name))],
  },
  {
    noun: "brand", items: brands(), rows: (b) => b.rows, draw: brandCard, facets: (m) => likeFacets(m, m.status),
    words: (m, b) => [whole(b.name), whole(m.name), m.owner, ...likeWords(m)],
  },
  {
    noun: "change", items: report.against?.changes, facets: (c) => ({ cause: [c.kind, c.cause], status: [c.status] }), words: (c) => [whole(c.name), c.after],
    draw: (c) => el("article.card", el("div.head", el("h3", nameNode(named(c))), badge(c.kind, "review"), badge(c.cause), el("span.soft", sourceText(c))),
      c.after && el("p", `Under ${report.against.profile}: `, nameNode({ text: c.after }))),
  },
  {
    noun: "merge", items: report.against?.merges, facets: () => ({}), words: (m) => [m.normalized, ...m.names.map((n) => n.name)],
    draw: (m) => el("article.card", el("h3", nameNode({ text: m.normalized })), el("ul", m.names.map((n) => el("li", nameNode(named(n)), " ", el("span.soft", sourceText(n)))))),
  },
].filter((view) => view.items).map((view) => ({ rows: (item) => [item], ...view }));

function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts];
}

// summarize gives checks the counts that an audit has.
function summarize(results) {
  const of = (values) => Object.fromEntries(tally(values));
  const worst = results.map((r) => r.matches.find((m) => m.finding)).filter(Boolean);
  return {
    names: results.length, members: worst.length, status: of(results.map((r) => r.status)), verdicts: of(results.map((r) => r.verdict)),
    findings: of(results.flatMap((r) => r.findings.map((f) => f.code))), levels: of(worst.map((m) => m.level)),
    causes: of(worst.flatMap((m) => [...new Set(m.spans.map((s) => s.cause))])),
  };
}

function chart(title, entries, label = (text) => text) {
  const rows = entries.filter(([, n]) => n > 0).sort((x, y) => y[1] - x[1]);
  if (rows.length > 7 && title !== "Most imitated") rows.splice(6, Infinity, [`${rows.length - 6} others`, rows.slice(6).reduce((sum, [, n]) => sum + n, 0)]);
  rows.length = Math.min(rows.length, 7);
  const most = Math.max(...rows.map(([, n]) => n));
  return rows.length > 0 && el("div.card", el("h3", title), el("div.bars", rows.flatMap(([key, n]) => {
    const bar = el("div");
    bar.style.width = `${(100 * n) / most}%`;
    return [el("span", label(key)), el("div.track", bar), el("span", count(n))];
  })));
}

const isRoutine = (note) => / read names from |--date-column reads one/.test(note);

function drawSummary() {
  const s = report.summary ?? summarize(report.results);
  const { about } = report;
  document.title = byId("title").textContent = { audit: "Name audit", pairs: "Look-alike pairs", check: "Name check" }[report.report];
  const sources = (report.sources ?? []).map((source) => source.name + (source.saved ? `, saved ${source.saved.slice(0, 10)}` : ""));
  byId("source").textContent = [sources.length && `From ${sources.join("; ")}`, s.newest && `newest name ${s.newest}`].filter(Boolean).join(" · ").replace(/[\p{Cc}\p{Cf}]/gu, "\ufffd");
  byId("subtitle").textContent = `ensscan · profile ${about.profile} · Unicode ${about.unicode} · ${about.caveat}`;
  const tile = (n, text, verdict = "plain") => n !== undefined && el(`div.card.${verdict}`, el("strong", count(n)), el("span.soft", text));
  const unit = report.pairs ? "pairs" : "names";
  byId("tiles").replaceChildren(...[
    tile(s.names, "names"), tile(s.members, report.pairs ? "pairs" : "look-alikes"), report.groups && tile(s.live_threats, "live threats", "block"),
    tile(s.verdicts.block ?? 0, `${unit} to block`, "block"), tile(s.verdicts.review ?? 0, `${unit} to review`, "review"),
  ].filter(Boolean));
  // Another skin tone is a choice, and imitates nobody.
  const imitates = (m) => m.verdict !== "allow" && !m.undecided && !m.spans.some((span) => span.cause === "emoji");
  const imitated = report.groups?.map((g) => [g.anchor, g.members.filter((m) => m.live && imitates(m)).length]) ??
    tally(report.pairs?.filter(imitates).map((p) => p.a) ?? report.results.flatMap((r) => r.matches.filter(imitates).map((m) => m.name)));
  byId("charts").replaceChildren(...[
    chart("Status", Object.entries(s.status)), chart("Level", Object.entries(s.levels)), chart("Findings", Object.entries(s.findings)),
    chart("Cause", Object.entries(s.causes)), chart("Scripts of the changed characters", Object.entries(s.scripts ?? {})),
    chart("Most imitated", imitated, (text) => nameNode({ text })),
    report.against && chart(`Changes under ${report.against.profile}`, report.against.counts.map((c) => [`${c.cause} (${c.kind})`, c.names])),
  ].filter(Boolean));
  byId("notices").replaceChildren(...[
    s.known && `Only what is new since the baseline is shown: ${count(s.known)} earlier matches and findings are left out.`,
    s.incomplete && `Take care: ${s.incomplete}.`,
    s.crowded && `${plural(s.crowded.names, "name")} crowd under ${plural(s.crowded.keys, "key")}. Each was compared with the likeliest originals only, and about ${count(s.crowded.skipped_pairs)} pairs were skipped.`,
    ["status", "verdict", "kind"].some((flag) => about.settings?.[flag]) && "The lists are filtered, and the counts are of all names.",
    ...(about.input?.notes ?? []).filter((note) => !isRoutine(note)),
  ].filter(Boolean).map((text) => el("p.notice", text)));
  const input = about.input;
  const facts = [
    ["ensscan", about.version], ["Profile", about.profile], ["Parent", about.parent], ["One label an entry", about.labels && "yes"],
    ["Unicode", about.unicode], ["ENSIP-15 spec", about.ensip15_spec_hash], ["Tables", about.tables_hash], ["Custom pairs", about.custom_pairs],
    ["Rows read", input?.rows && `${count(input.rows)}: ${count(input.names)} with a name, ${count(input.blank)} blank, ${count(input.headers)} header, ${count(input.nameless)} without a name`],
    ["Columns", input?.notes?.filter(isRoutine).join("; ")], ["Commit", about.commit], ["Duplicates", s.duplicates], ...Object.entries(about.settings ?? {}).map(([flag, value]) => ["--" + flag, value]),
  ];
  byId("about").replaceChildren(el("table", facts.filter(([, value]) => value).map(([key, value]) => el("tr", el("th", key), el("td", String(value))))));
}

const filters = ["verdict", "kind", "level", "cause", "status"];
let found = [];

function chooseView() {
  const view = views[byId("view").selectedIndex];
  const values = Object.fromEntries(filters.map((key) => [key, new Set()]));
  for (const item of view.items) {
    for (const row of view.rows(item)) {
      for (const [key, list] of Object.entries(view.facets(row))) for (const value of list) values[key].add(value);
    }
  }
  for (const key of filters) {
    byId(key).replaceChildren(new Option("any", ""), ...[...values[key]].sort().map((value) => new Option(value)));
    byId(key).parentNode.hidden = values[key].size < (key === "kind" ? 2 : 1);
  }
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
  const total = plural(view.items.length, view.noun);
  const part = found.length < view.items.length ? `${count(found.length)} of ${total} match` : total;
  const shown = byId("more").hidden ? "" : `; the first ${count(list.childElementCount)} are shown`;
  byId("count").textContent = report === data.first ? "Unpacking the rest of the report…" : part + shown;
  return cards[0];
}

function show(next) {
  report = next;
  views = viewsOfReport();
  drawSummary();
  byId("view").replaceChildren(...views.map((view) => new Option(`${view.noun}s (${count(view.items.length)})`)));
  byId("view").parentNode.hidden = views.length === 1 || report === data.first;
  byId("view").selectedIndex = Math.max(views.findIndex((view) => view.items.length > 0 && (!report.against || view.noun === "change")), 0);
  chooseView();
}

byId("view").addEventListener("change", chooseView);
for (const key of filters) byId(key).addEventListener("change", applyFilters);
byId("search").addEventListener("input", applyFilters);
byId("more").addEventListener("click", () => Object.assign(drawMore(), { tabIndex: -1 }).focus());
if (data.first) {
  show(data.first);
  await new Promise((resolve) => setTimeout(resolve, 50));
}
show(data.packed ? await unpack(data.packed) : data);
