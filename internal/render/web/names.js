// What every page uses to show names. Text only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const count = (n) => n.toLocaleString("en-US");
const plural = (n, noun) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

// el("p.soft", "text", node) makes an element with classes and children. Empty children are skipped.
function el(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

const badge = (text, verdict) => text && el(verdict ? `span.badge.${verdict}` : "span.badge", text);

const encoder = new TextEncoder();
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const hexOf = (n, width) => n.toString(16).toUpperCase().padStart(width, "0");

// characters splits a name into {text, code, at}, with byte offsets. A byte that is not UTF-8 has no text.
function characters(text, hex) {
  const bytes = hex ? Uint8Array.from(hex.match(/../g), (pair) => parseInt(pair, 16)) : encoder.encode(text);
  const list = [];
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at];
    const size = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    try {
      const char = strictDecoder.decode(bytes.subarray(at, at + size));
      list.push({ text: char, code: "U+" + hexOf(char.codePointAt(0), 4), at });
      at += size;
    } catch {
      list.push({ text: "", code: "0x" + hexOf(lead, 2), at: at++ });
    }
  }
  return list;
}

const HIDDEN = /^$|[\p{Cc}\p{Cf}\p{Z}\p{Default_Ignorable_Code_Point}\u2800]/u;
const EMOJI = /[\p{Extended_Pictographic}\p{Emoji_Modifier}]/u;
const MAX_SHOWN = 120;

// holdsEmojiTogether reports a joiner, selector or tag that is drawn as part of an emoji.
function holdsEmojiTogether(list, i) {
  const at = (offset) => list[i + offset]?.text ?? "";
  if (at(0) === "\ufe0f") return EMOJI.test(at(-1)) || at(1) === "\u20e3";
  if (at(0) === "\u200d") return EMOJI.test(at(1)) && EMOJI.test(at(at(-1) === "\ufe0f" ? -2 : -1));
  const tag = /[\u{e0020}-\u{e007f}]/u;
  return tag.test(at(0)) && list.slice(Math.max(i - 7, 0), i).some((c) => c.text === "\u{1f3f4}");
}

// A side is {text, hex, marks}, and a mark is {start, end, reveal}: reveal shows even what an emoji would absorb.
function shownPart(side) {
  const all = characters(side.text, side.hex);
  const marks = side.marks ?? [];
  const first = marks.length && all.length > MAX_SHOWN ? Math.max(all.findIndex((c) => c.at >= marks[0].start) - 20, 0) : 0;
  const list = all.slice(first, first + MAX_SHOWN);
  for (const c of list) c.mark = marks.find((m) => c.at >= m.start && c.at < m.end);
  return { list, before: first > 0 && "…", after: first + MAX_SHOWN < all.length && `… (${plural(all.length, "character")})` };
}

const segmenter = new Intl.Segmenter();

function nameNode(side, face = "name") {
  const { list, before, after } = shownPart(side);
  const node = el(`bdi.name.${face}`, before);
  node.dir = "ltr";
  const isBetweenWords = (i) => list[i].text === " " && !list[i].mark && [i - 1, i + 1].every((at) => !HIDDEN.test(list[at]?.text ?? ""));
  const hidden = list.map((c, i) => HIDDEN.test(c.text) && !isBetweenWords(i) && (c.mark?.reveal || !holdsEmojiTogether(list, i)));
  for (let i = 0; i < list.length; ) {
    if (hidden[i]) {
      const { code, mark } = list[i];
      let run = 0;
      for (; hidden[i] && list[i].code === code && list[i].mark === mark; i++) run++;
      const ghost = el("span.ghost", code + (run > 1 ? `×${run}` : ""));
      node.append(mark ? el("mark", ghost) : ghost);
      continue;
    }
    // A mark covers whole graphemes, since splitting one would change how it is drawn.
    const end = hidden.indexOf(true, i) < 0 ? list.length : hidden.indexOf(true, i);
    for (const { segment } of segmenter.segment(list.slice(i, end).map((c) => c.text).join(""))) {
      const marked = list.slice(i, (i += [...segment].length)).some((c) => c.mark);
      // A name that is wider than the page breaks where its labels and words do.
      if (segment === "." || segment === "-") node.append(el("wbr"));
      node.append(marked ? el("mark", segment) : segment);
    }
  }
  node.append(after || "");
  node.normalize();
  return node;
}

function codePoints(side) {
  const { list, before, after } = shownPart(side);
  return el("p.points", before, list.flatMap((c) => [c.mark ? el("mark", c.code) : c.code, " "]), after);
}

function sourceText(info) {
  const place = info.file && `${info.file.split(/[\\/]/).pop()}, row ${info.row}`;
  const kept = Object.entries(info.kept ?? {}).map(([column, text]) => text && `${column} ${text.slice(0, 200)}`);
  const link = info.original && `from ${info.original.slice(0, 300)}`;
  return [link, info.owner && `owner ${info.owner}`, info.date?.slice(0, 10), ...kept, place].filter(Boolean).join(" · ").replace(/[\p{Cc}\p{Cf}]/gu, "\ufffd");
}

// prose keeps a sentence of ours left to right, whatever letters it starts with.
const prose = (selector, text) => Object.assign(el(selector, text), { dir: "ltr" });

const KINDS = { elsewhere: "brand as a label", typo: "misspelled brand", contains: "contains the brand" };

function reasonsOf(like) {
  const reasons = KINDS[like.kind] || like.spans.length === 0 ? [like.reason] : [...new Set(like.spans.map((s) => s.reason))];
  if (reasons.length > 5) reasons.splice(4, Infinity, `and ${reasons.length - 4} more`);
  return [...reasons, like.undecided && "The two look alike, and nothing shows which is the original."].filter(Boolean);
}

// pairNode shows two names side by side in three faces. like has the level, score and spans.
function pairNode(a, b, like, captions, info = {}) {
  const sides = sidesOf(a, b, like);
  // The verdict is of the second name, and stands over it. A match that does not count against that has none.
  const judged = like.finding !== undefined || info !== like;
  const verdict = judged && !(like.undecided && like.verdict === "allow") && badge(like.verdict, like.verdict);
  const standing = [
    info.status !== "normalized" && badge(info.status),
    info.status === "normalized" && info.live === false && badge("lapsed"),
    info.same_owner && badge("same owner"),
  ];
  const faces = el("div.faces", el("span.face"),
    el("span.head.first", el("span.soft", captions[0]), info === like && !info.status && info.protected && badge("protected")),
    el("span.head.second", el("span.soft", captions[1]), verdict, standing));
  for (const face of ["sans", "serif", "mono"]) {
    faces.append(el("span.soft.face", face), ...sides.map((side, i) => el(`div.in-${face}.${i ? "second" : "first"}`, nameNode(side, face))));
  }
  const details = el("details", el("summary", "Code points"));
  details.addEventListener("toggle", () => details.append(...sides.map(codePoints)), { once: true });
  return el("div.pair", faces, el("div",
    el("ul", reasonsOf(like).map((reason) => prose("li", reason))),
    sides.map((side) => side.of && el("p.soft", "as written: ", nameNode(side.of))),
    el("p.soft", [KINDS[like.kind] ?? like.level, like.score > 0 && `score ${like.score.toFixed(3)}`, sourceText(info)].filter(Boolean).join(" · ")),
    details));
}

const findingsNode = (findings) => el("ul", findings.map((f) => el("li", badge(f.code, f.verdict), " ", prose("bdi", f.message))));

// findingMarks points at what findings are about, unless that is the whole name or it is in Punycode.
function findingMarks(text, findings) {
  const size = byteLength(text);
  return /xn--/i.test(text) ? [] : findings.filter((f) => f.end - f.start < size).map((f) => ({ ...f, reveal: true }));
}

// folded draws the first few items into a list, and the rest on request.
function folded(list, items, first, draw) {
  const more = el("button");
  const extend = (n) => {
    list.append(...items.slice(list.childElementCount, list.childElementCount + n).map(draw));
    more.textContent = `Show ${count(items.length - list.childElementCount)} more`;
    more.hidden = list.childElementCount === items.length;
  };
  more.type = "button";
  more.addEventListener("click", () => extend(100));
  extend(items.length > first + 1 ? first : items.length);
  return el("div", list, more);
}

const inputOf = (result) => ({ text: result.input, hex: result.input_hex });
const named = (n) => ({ text: n.name, hex: n.name_hex });

// checkDetail shows the findings and matches of a screened name.
function checkDetail(result) {
  const matches = result.matches.filter((m) => m.finding || m.level !== "same");
  const pair = (m) => pairNode(named(m), inputOf(result), m, [m.finding ? "known name" : "its look-alike", "this name"], m);
  return [
    result.findings.length ? findingsNode(result.findings) : el("p.soft", "No findings."),
    folded(el("div"), matches, 3, pair),
    result.more_matches && el("p.soft", `and ${count(result.more_matches)} more matches`),
  ];
}

// checkCard shows the result of screening one name.
function checkCard(result) {
  const name = { ...inputOf(result), marks: findingMarks(result.input, result.findings) };
  const head = el("div.head", el("h3", sideNode(decoded(name))), badge(result.verdict, result.verdict),
    result.findings.some((f) => f.code === "registered") && badge("taken", "review"),
    result.status !== "normalized" && badge(result.status), el("span.soft", sourceText(result)));
  return el("article.card", head, checkDetail(result));
}
