// Asks the service about the typed name.

async function ask(route, body) {
  const response = await fetch("v1/" + route, { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) });
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error.message);
  return reply;
}

function scriptsCard(map) {
  const scripts = map.common_scripts.filter((script) => map.rows.some((row) => row[script]));
  const cell = (chars = []) => el("td", chars.map((text) => Object.assign(nameNode({ text }, "sans"), { title: characters(text)[0].code })));
  const prototypes = [...map.skeleton];
  const counts = scripts.map((script) => map.strings.find((s) => s.script === script));
  return el("article.card", el("h3", "Whole-script look-alikes of ", nameNode({ text: map.input })),
    el("p.soft", "The scripts that can spell the whole label, with the help of Common characters. Each row is one character of its skeleton."),
    el("div.scroll", el("table", el("tr", el("th", "Skeleton"), scripts.map((script) => el("th", script))),
      map.rows.map((row, i) => el("tr", el("th", nameNode({ text: prototypes[i] })), scripts.map((script) => cell(row[script])))),
      el("tr", el("th", "Strings"), counts.map((s) => el("td.soft", (s.overflow ? "over " : "") + count(s.count)))))),
    map.more_rows ? el("p.soft", `${count(map.more_rows)} more rows are not shown.`) : "");
}

let latest = 0;
let pause;

async function check() {
  const name = byId("name").value;
  const turn = ++latest;
  let cards = [];
  try {
    if (name) {
      const result = await ask("check", { name });
      const map = await ask("scripts", { name: (result.normalized ?? name).split(".")[0] }).catch(() => null);
      cards = [checkCard(result), map ? scriptsCard(map) : el("p.soft", "There is no whole-script table for this name.")];
    }
  } catch (error) {
    cards = [el("p.notice", "The name was not checked: " + error.message)];
  }
  if (turn === latest) byId("result").replaceChildren(...cards);
}

byId("form").addEventListener("submit", (event) => {
  event.preventDefault();
  clearTimeout(pause);
  check();
});
byId("name").addEventListener("input", () => {
  // The old verdict goes at once, so that it is never read as that of the new name.
  latest++;
  byId("result").replaceChildren();
  clearTimeout(pause);
  pause = setTimeout(check, 200);
});
