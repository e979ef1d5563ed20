// Runs the models of dynamics-models.mjs many times, and compares their means with a table of SLiM's.
// Usage: node dynamics.mjs TABLE.tsv [RUNS] [MODEL...]
// The table has a heading and the columns model, statistic, runs, mean and sd. The exit status is 1 if any
// mean is more than four standard errors of the difference away.
import { readFileSync } from "node:fs";
import { createSimulation } from "slimbridge/sim";
import { MODELS } from "./dynamics-models.mjs";

const [table, runsText = "200", ...chosen] = process.argv.slice(2);
const runs = Number(runsText);
const rows = readFileSync(table, "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split("\t"));

console.log(["model", "statistic", "expected", "found", "z"].join("\t"));
for (const name of chosen.length > 0 ? chosen : new Set(rows.map(([model]) => model))) {
  const results = [];
  for (let seed = 1; seed <= runs; seed++) results.push(await MODELS[name](createSimulation({ seed })));
  for (const [, statistic, theirRuns, expected, sd] of rows.filter(([model]) => model === name)) {
    const values = results.map((result) => result[statistic]);
    const found = values.reduce((sum, value) => sum + value, 0) / runs;
    const variance = values.reduce((sum, value) => sum + (value - found) ** 2, 0) / (runs - 1);
    const z = (found - expected) / Math.sqrt(variance / runs + sd ** 2 / theirRuns);
    console.log([name, statistic, expected, found.toPrecision(5), z.toFixed(2)].join("\t"));
    if (!(Math.abs(z) <= 4)) process.exitCode = 1;
  }
}
