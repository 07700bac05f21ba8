// Runs ens-normalize.js on a JSON array of names.
//   ens.mjs time FILE ROUNDS   prints the best nanoseconds a name
//   ens.mjs answer FILE        prints a JSON array of beautified and normalized forms, with null for an error
import { readFileSync } from "node:fs";
import { ens_beautify, ens_normalize } from "@adraffy/ens-normalize";

const [mode, file, rounds] = process.argv.slice(2);
const names = JSON.parse(readFileSync(file, "utf8"));

function attempt(convert, name) {
  try {
    return convert(name);
  } catch {
    return null;
  }
}

if (mode === "time") {
  let best = Infinity;
  for (let round = 0; round < Number(rounds); round++) {
    const start = process.hrtime.bigint();
    for (const name of names) attempt(ens_normalize, name);
    best = Math.min(best, Number(process.hrtime.bigint() - start) / names.length);
  }
  console.log(best);
} else {
  console.log(JSON.stringify(names.map((name) => attempt((s) => [ens_normalize(s), ens_beautify(s)], name))));
}
