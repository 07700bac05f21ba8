// The lists of a report, and the cards that they are drawn as.

const RANK = { block: 2, review: 1, allow: 0 };
const isFlagged = (m) => m.verdict !== "allow";
const isThreat = (m) => m.live && isFlagged(m) && !m.same_owner;
const captionsOf = (like) => (like.undecided ? ["one name", "the other"] : ["likelier original", "look-alike"]);

function tally(values) {
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts];
}

// sortedBy puts the items with the largest keys first, and keeps the order of equal ones.
function sortedBy(items, keysOf) {
  const keyed = items.map((item) => [item, keysOf(item)]);
  keyed.sort(([, x], [, y]) => x.reduce((order, key, i) => order || y[i] - key, 0));
  return keyed.map(([item]) => item);
}

// dangerOf ranks a screened name: by its verdict, then a brand's imitation before any other, then the closest.
function dangerOf(result) {
  const matches = result.matches.filter((m) => m.finding);
  return [RANK[result.verdict], matches.some((m) => m.protected), Math.max(0, ...matches.map((m) => m.score))];
}

// isFiltered reports an audit or pairs whose lists the command has narrowed.
const isFiltered = (report) => ["status", "verdict", "kind"].some((flag) => report.about.settings?.[flag]);

function groupCard(group, members, report) {
  const anchor = { text: group.anchor, hex: group.anchor_hex };
  const info = group.anchor_info;
  const threats = group.members.filter(isThreat).length;
  const more = isFiltered(report) ? " listed" : threats < group.members.length && `, ${plural(threats, "live threat")}`;
  const size = plural(group.members.length, "look-alike") + (more || "");
  const card = el("article.card", el("div.head", el("h3", sideNode(decoded(anchor))), badge(group.anchor_verdict, group.anchor_verdict), info.protected && badge("protected"),
    !info.protected && info.status !== "normalized" && badge(info.status), group.defensive && badge("one owner: likely defensive"),
    el("span.soft", [size, sourceText(info)].filter(Boolean).join(" · "))));
  // The few that show at first are the best live one of each level, so that one trick does not fill the card.
  const leaders = members.filter((m, i) => i < 500 && isThreat(m) && members.findIndex((other) => other.level === m.level) === i);
  const pair = (m) => pairNode(anchor, named(m), m, captionsOf(m), m);
  card.append(folded(el("div"), [...new Set([...leaders, ...members])], 4, pair));
  return card;
}

const pairOf = (p) => pairNode({ text: p.a, hex: p.a_hex }, { text: p.b, hex: p.b_hex }, p, captionsOf(p), p.b_info);

// brandHits lists each name once for each brand that it matches, from an audit, pairs or checks.
// A hit has the protected name, the match with the name's own verdict and facts, and a way to draw its detail.
function* brandHits(report) {
  for (const g of report.groups ?? []) {
    const listed = { text: g.anchor, hex: g.anchor_hex };
    for (const m of g.members) if (m.brand) yield { ...m, listed, detail: () => pairNode(listed, named(m), m, captionsOf(m), m) };
  }
  for (const p of report.pairs ?? []) {
    if (p.brand) yield { ...p, ...p.b_info, name: p.b, name_hex: p.b_hex, listed: { text: p.a, hex: p.a_hex }, detail: () => pairOf(p) };
  }
  for (const r of report.results ?? []) {
    const own = { name: r.input, name_hex: r.input_hex, status: r.status, verdict: r.verdict, owner: r.owner, original: r.original };
    const detail = () => [checkDetail(r), el("p.soft", sourceText(r))];
    const matches = r.matches.filter((m) => m.brand && m.finding);
    for (const m of matches) yield { ...m, ...own, listed: named(m), detail };
    // A name that is flagged for something else must not drop out of sight.
    if (matches.length === 0 && isFlagged(r)) yield { ...own, brand: "", score: 0, spans: [], reason: r.findings.find(isFlagged)?.message, detail };
  }
}

// brandsOf gathers the hits by brand, so that the domains of one brand share a card. It gives nothing if there is no brand.
function brandsOf(report) {
  const brands = new Map();
  for (const hit of brandHits(report)) {
    if (!brands.has(hit.brand)) brands.set(hit.brand, { name: hit.brand, hits: [] });
    brands.get(hit.brand).hits.push(hit);
  }
  for (const brand of brands.values()) brand.hits = sortedBy(brand.hits, (hit) => [RANK[hit.verdict], hit.score]);
  const danger = ({ name, hits }) => [name !== "", RANK[hits[0].verdict], hits.filter(isFlagged).length, hits[0].score];
  const list = sortedBy([...brands.values()], danger);
  return list[0]?.name ? list : undefined;
}

// hitLine is one line that opens to the detail.
function hitLine(hit) {
  const side = hit.listed && sidesOf(hit.listed, named(hit), hit)[1];
  const name = sideNode(side ?? decoded(named(hit)), "sans");
  const line = el("details.hit", el("summary", badge(hit.verdict, hit.verdict), el("span.who", name), prose("bdi.soft", reasonsOf(hit)[0])));
  line.addEventListener("toggle", () => line.append(el("div", hit.detail())), { once: true });
  return line;
}

function brandCard(brand, hits) {
  const verdicts = tally(brand.hits.filter(isFlagged).map((hit) => hit.verdict)).map(([verdict, n]) => `${count(n)} to ${verdict}`);
  const title = brand.name ? nameNode({ text: brand.name }) : "Flagged for other reasons";
  const head = el("div.head", el("h3", title), el("span.soft", [plural(brand.hits.length, "name"), ...verdicts].join(", ")));
  return el("article.card", head, folded(el("div.hits"), hits, 10, hitLine));
}

const likeFacets = (like, status) => ({ verdict: [like.verdict], kind: [like.kind], level: [like.level], cause: like.spans.map((s) => s.cause), status: [status] });
const likeWords = (like) => [like.shown_a, like.shown_b, ...like.spans.map((s) => s.reason)];

// A view lists items. Each has rows to filter, a facet for each filter, words to search, and a way to be drawn.
function viewsOf(report) {
  // whole lets a search for "wallet.eth" find a label that was stored bare, and one for "bücher.de" its Punycode.
  const withParent = (name) => (name.includes(".") || report.about.parent === "." ? name : `${name}.${report.about.parent}`);
  const whole = (name) => withParent(name) + (/xn--/i.test(name) ? "\n" + decoded({ text: withParent(name) }).text : "");
  const views = [
    {
      noun: "group", title: "Look-alikes, the most dangerous first", items: report.groups, rows: (g) => g.members,
      draw: (group, members) => groupCard(group, members, report),
      facets: (m) => likeFacets(m, m.status),
      words: (m, g) => [whole(g.anchor), whole(m.name), m.owner, g.anchor_info.owner, ...likeWords(m)],
    },
    {
      noun: "flagged name", title: "Names that are suspect on their own", items: report.flagged,
      facets: (n) => ({ verdict: [n.verdict], cause: n.findings.map((f) => f.code), status: [n.status] }),
      words: (n) => [whole(n.name), n.owner, ...n.findings.map((f) => f.message)],
      draw: (n) => el("article.card", el("div.head", el("h3", sideNode(decoded({ ...named(n), marks: findingMarks(n.name, n.findings) }))), badge(n.verdict, n.verdict),
        el("span.soft", sourceText(n))), findingsNode(n.findings)),
    },
    {
      noun: "pair", title: "Pairs, the most dangerous first", items: report.pairs && sortedBy(report.pairs, (p) => [RANK[p.verdict], p.a_info.protected ?? false]),
      facets: (p) => likeFacets(p, p.b_info.status),
      words: (p) => [whole(p.a), whole(p.b), p.a_info.owner, p.b_info.owner, ...likeWords(p)],
      draw: (p) => el("article.card", el("div.head", el("h3", nameNode({ text: p.a, hex: p.a_hex })), el("span.soft", sourceText(p.a_info))), pairOf(p)),
    },
    {
      noun: "brand", title: "Names by brand, the most dangerous first", items: brandsOf(report), rows: (b) => b.hits, draw: brandCard,
      size: (brands) => brands.filter((b) => b.name).length, facets: (hit) => likeFacets(hit, hit.status),
      words: (hit, b) => [b.name, hit.listed && whole(hit.listed.text), whole(hit.name), hit.owner, hit.original, ...likeWords(hit)],
    },
    {
      noun: "name", title: "Names, the most dangerous first", items: report.results && sortedBy(report.results, dangerOf), draw: checkCard,
      facets: (r) => ({ verdict: [r.verdict], kind: r.matches.map((m) => m.kind), level: r.matches.map((m) => m.level), cause: r.findings.map((f) => f.code), status: [r.status] }),
      words: (r) => [whole(r.input), r.owner, r.original, ...r.findings.map((f) => f.message), ...r.matches.map((m) => whole(m.name))],
    },
    {
      noun: "change", title: "Names that would change", items: report.against?.changes,
      facets: (c) => ({ cause: [c.kind, c.cause], status: [c.status] }), words: (c) => [whole(c.name), c.after],
      draw: (c) => el("article.card", el("div.head", el("h3", nameNode(named(c))), badge(c.kind, "review"), badge(c.cause), el("span.soft", sourceText(c))),
        c.after && el("p", `Under ${report.against.profile}: `, nameNode({ text: c.after }))),
    },
    {
      noun: "merge", title: "Names that would become one", items: report.against?.merges, facets: () => ({}),
      words: (m) => [m.normalized, ...m.names.map((n) => n.name)],
      draw: (m) => el("article.card", el("h3", nameNode({ text: m.normalized })), el("ul", m.names.map((n) => el("li", nameNode(named(n)), " ", el("span.soft", sourceText(n)))))),
    },
  ];
  return views.filter((view) => view.items).map((view) => ({ rows: (item) => [item], size: (items) => items.length, ...view }));
}
