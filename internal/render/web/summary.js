// What a report says of all its names: the answer at its head, and the charts and facts at its foot.

const isRoutine = (note) => / read names from |--date-column reads one/.test(note);
const withVerb = (n, one, many) => `${count(n)} ${n === 1 ? one : many}`;

// answerOf is the one sentence that a reader came for.
function answerOf(report, brands) {
  const { against, counts, summary } = report;
  const names = plural((counts ?? summary).names, "name");
  if (against) {
    return `Under ${against.profile}, ${count(against.changes.length)} of ${names} would change, and ${plural(against.merges.length, "set")} of names would merge.`;
  }
  const { block = 0, review = 0 } = counts ?? summary.verdicts;
  const flagged = block + review;
  const actions = [block && `${count(block)} to block`, review && `${count(review)} to review`].filter(Boolean).join(" and ");
  if (report.pairs) return `Among ${names}, ${withVerb(summary.members, "pair looks", "pairs look")} alike${flagged ? ": " + actions : ""}.`;
  if ((counts ?? summary).names === 0) return "There were no names to screen.";
  const isOfNew = counts?.only_new || summary?.known > 0;
  if (flagged === 0) return `Nothing ${isOfNew ? "new " : ""}among ${names} needs your attention.`;
  const imitations = report.results?.filter((r) => isFlagged(r) && r.matches.some((m) => m.brand && m.finding)).length;
  const ofBrands = imitations === flagged && brands.filter((b) => b.name && b.hits.some(isFlagged)).length;
  const finding = ofBrands ? `${withVerb(flagged, "resembles", "resemble")} ${count(ofBrands)} of your brands` : `${withVerb(flagged, "needs", "need")} your attention`;
  return `Of ${names}, ${isOfNew ? finding.replace(" ", flagged === 1 ? " new one " : " new ones ") : finding}: ${actions}.`;
}

function noticesOf(report) {
  const { about, counts, results, summary: s = {} } = report;
  const isCut = results ? !counts.only_new && results.length < counts.names : isFiltered(report);
  const listsAllFlagged = results && results.filter(isFlagged).length === counts.block + counts.review;
  const earlier = counts?.only_new && (counts.flagged ?? 0) - counts.block - counts.review;
  return [
    s.known && `Only what is new since the baseline is shown: ${count(s.known)} earlier matches and findings are left out.`,
    earlier > 0 && `Only the new cases are shown. ${withVerb(earlier, "more flagged name belongs", "more flagged names belong")} to these or to earlier cases.`,
    s.incomplete && `Take care: ${s.incomplete}.`,
    s.crowded && `${plural(s.crowded.names, "name")} look so much alike that each was compared with the likeliest originals only. About ${count(s.crowded.skipped_pairs)} pairs were skipped.`,
    isCut && !listsAllFlagged && "A filter left some names out of the lists. The sentence above counts them too.",
    ...(about.input?.notes ?? []).filter((note) => !isRoutine(note)),
  ].filter(Boolean);
}

// isRun reports a name such as ooooo or 101010. Others of its kind look like it without meaning to.
function isRun(name) {
  const letters = [...segmenter.segment(name.split(".")[0].slice(0, 255))].map((s) => s.segment);
  const distinct = new Set(letters).size;
  return distinct <= 2 && letters.length >= 3 * distinct;
}

// isTarget reports whether a name's look-alikes are imitations. Another skin tone or gender is a choice, and a tie has no target.
function isTarget(name, lookalikes) {
  const isChoice = (m) => m.spans.some((s) => s.cause === "emoji" && /[\p{Emoji_Modifier}\p{Emoji_Modifier_Base}]/u.test(name + s.b.text));
  const imitates = (m) => isFlagged(m) && !m.undecided && !m.same_owner;
  return lookalikes.some(imitates) && 2 * lookalikes.filter(isChoice).length <= lookalikes.length && (lookalikes[0].brand || !isRun(name));
}

// lookalikesOf yields each original with one of its look-alikes. The protected names of one brand are one original.
function* lookalikesOf({ groups = [], pairs = [], results = [] }) {
  const withOwners = (like, x, y) => ({ ...like, same_owner: Boolean(x.owner) && x.owner.toLowerCase() === y.owner?.toLowerCase() });
  for (const g of groups) for (const m of g.members) if (m.brand || g.anchor_info.status !== "invalid") yield [m.brand ?? g.anchor, m];
  // Two imitations of one name also match each other, and neither is a victim.
  const imitators = new Set(pairs.filter((p) => !p.undecided).map((p) => p.b));
  for (const p of pairs) {
    if (p.brand || (p.a_info.status !== "invalid" && !imitators.has(p.a))) yield [p.brand ?? p.a, withOwners(p, p.a_info, p.b_info)];
  }
  for (const r of results) {
    const matches = r.matches.filter((m) => m.finding);
    const ofBrands = matches.filter((m) => m.brand);
    for (const m of ofBrands.length ? ofBrands : matches.slice(0, 1)) yield [m.brand ?? m.name, withOwners(m, m, r)];
  }
}

// mostImitated gives each name or brand the count that its card has.
function mostImitated(report) {
  const byName = new Map();
  for (const [name, like] of lookalikesOf(report)) (byName.get(name) ?? byName.set(name, []).get(name)).push(like);
  const targets = [];
  for (const [name, lookalikes] of sortedBy([...byName], ([, all]) => [all.length])) {
    if (targets.length < BARS && isTarget(name, lookalikes)) targets.push([name, lookalikes.length]);
  }
  return targets;
}

const BARS = 10;
const TRICKS = {
  accent: "An accent", case: "Capital letters", composition: "An accent typed apart", custom: "One of your own pairs", emoji: "Another emoji",
  homoglyph: "A look-alike character", invisible: "An invisible character", mapping: "A styled letter", order: "Another order", other: "Something else",
  sequence: "Two letters for one", shape: "A similar shape", space: "A space", typo: "A misspelling", variant: "A variant character",
};

function tricksOf({ results, summary }) {
  const worst = results?.map((r) => r.matches.find((m) => m.finding)).filter(Boolean);
  const counts = worst ? tally(worst.flatMap((m) => [...new Set(m.spans.map((s) => s.cause))])) : Object.entries(summary.causes);
  return counts.map(([cause, n]) => [TRICKS[cause] ?? cause, n]);
}

// chart draws the largest counts. One bar compares nothing, and gives no chart.
function chart(title, caption, entries, label = (text) => text) {
  const rows = sortedBy(entries.filter(([, n]) => n > 0), ([, n]) => [n]).slice(0, BARS);
  const bar = ([key, n]) => {
    const filled = el("div");
    filled.style.width = `${(100 * n) / rows[0][1]}%`;
    return [el("span", label(key)), el("div.track", filled), el("span", count(n))];
  };
  return rows.length > 1 && el("div.card", el("h3", title), el("p.soft", caption), el("div.bars", rows.flatMap(bar)));
}

function chartsOf(report) {
  const { against } = report;
  return [
    against && chart(`Changes under ${against.profile}`, "Names, by what changes them", against.counts.map((c) => [`${c.cause} (${c.kind})`, c.names])),
    !isFiltered(report) && chart("Most imitated", "How many names resemble each", mostImitated(report), (text) => nameNode(decoded({ text }))),
    chart("How the names differ", "How many look-alikes use each trick", tricksOf(report)),
  ].filter(Boolean);
}

function factsOf({ about, summary: s = {} }) {
  const input = about.input;
  const facts = [
    ["ensscan", about.version], ["Profile", about.profile], ["Parent", about.parent], ["One label an entry", about.labels && "yes"],
    ["Unicode", about.unicode], ["ENSIP-15 spec", about.ensip15_spec_hash], ["Tables", about.tables_hash], ["Custom pairs", about.custom_pairs],
    ["Rows read", input?.rows && `${count(input.rows)}: ${count(input.names)} with a name, ${count(input.blank)} blank, ${count(input.headers)} header, ${count(input.nameless)} without a name`],
    ["Columns", input?.notes?.filter(isRoutine).join("; ")], ["Commit", about.commit], ["Duplicates", s.duplicates], ...Object.entries(about.settings ?? {}).map(([flag, value]) => ["--" + flag, value]),
  ];
  return facts.filter(([, value]) => value);
}

function drawSummary(report, brands) {
  const kind = { audit: "Name audit", pairs: "Look-alike pairs", check: "Name check" }[report.report];
  const sources = (report.sources ?? []).map((source) => source.name + (source.saved ? `, saved ${source.saved.slice(0, 10)}` : ""));
  const newest = report.summary?.newest;
  const origin = [kind + (sources.length ? ` of ${sources.join("; ")}` : ""), newest && `the newest name is from ${newest}`];
  document.title = kind;
  byId("title").textContent = answerOf(report, brands);
  byId("source").textContent = `${origin.filter(Boolean).join("; ").replace(/[\p{Cc}\p{Cf}]/gu, "\ufffd")}. ${report.about.caveat}`;
  byId("notices").replaceChildren(...noticesOf(report).map((text) => el("p.notice", text)));
  byId("charts").replaceChildren(...chartsOf(report));
  byId("overview").hidden = byId("charts").childElementCount === 0;
  byId("about").replaceChildren(el("table", factsOf(report).map(([key, value]) => el("tr", el("th", key), el("td", String(value))))));
}
