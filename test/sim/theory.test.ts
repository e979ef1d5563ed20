import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/files.js";
import { expectMean, mean, model } from "./models.js";

async function replicates(count, run) {
  const results = [];
  for (let seed = 1; seed <= count; seed++) results.push(await run(seed));
  return results;
}

test("heterozygosity falls by 1/2N in each generation", async () => {
  const found = await replicates(500, async (seed) => {
    const sim = model({ seed });
    const allele = sim.addNewMutation(
      sim
        .addSubpop("p1", 10)
        .haplosomes.slice(0, 20)
        .filter((_, i) => i % 2),
      "m1",
      0,
      5,
    );
    await sim.run({ ticks: 15 });
    const [p] = sim.mutationFrequencies(null, allele);
    return 2 * p * (1 - p);
  });
  expectMean(found, 0.5 * (1 - 1 / 20) ** 15);
});

test.each([0, 0.1, -0.05])("a mutation with s = %d fixes as often as Kimura's formula says", async (s) => {
  const [size, p] = [20, 0.25];
  const fixed = await replicates(400, async (seed) => {
    const sim = model({ seed });
    const allele = sim.addNewMutation(
      sim.addSubpop("p1", size).haplosomes.slice(0, 2 * size * p),
      "m1",
      s,
      5,
    );
    sim.late(() => allele.isSegregating || sim.simulationFinished());
    await sim.run({ ticks: 10_000 });
    return allele.isFixed;
  });
  const rate = 2 * size * Math.log1p(s);
  expectMean(fixed, s === 0 ? p : Math.expm1(-rate * p) / Math.expm1(-rate));
});

test("linkage decays at the rate that the map gives", async () => {
  const [size, ticks, r] = [200, 8, 1e-4];
  const found = await replicates(60, async (seed) => {
    const sim = model({ seed, r });
    const firsts = sim.addSubpop("p1", size).individuals.map(({ genome1 }) => genome1);
    const alleles = [0, 999].map((position) => sim.addNewMutation(firsts, "m1", 0, position));
    await sim.run({ ticks: 1 + ticks });
    const [p, q] = sim.mutationFrequencies(null, alleles);
    return mean(sim.subpop(1).haplosomes.map((h) => h.mutations.length === 2)) - p * q;
  });
  // Haldane's formula; the founders are all double heterozygotes, which costs the first generation 2c.
  const c = (1 - (1 - 2 * r) ** 999) / 2;
  expectMean(found, 0.25 * (1 - 2 * c) * ((1 - c) * (1 - 1 / (2 * size))) ** ticks);
});

test.each([
  ["f", [0.1], 0.1, 0],
  ["g", [-0.03, 0.2], -0.03, 0.03 ** 2 / 0.2],
  ["g", [0.5, 3], 0.5, 0.25 / 3],
  ["e", [-0.2], -0.2, 0.04],
  ["n", [0.1, 0.3], 0.1, 0.09],
  ["p", [0.1, 0.2], 0.1, 0.08],
  ["w", [2, 2], Math.sqrt(Math.PI), 4 - Math.PI],
  ["s", [(random) => random.binomial(4, 0.5)], 2, 1],
])("distribution %s %j has the right mean and variance", (type, params, expected, spread) => {
  const m1 = model().mutationType("m1");
  m1.setDistribution(type, ...params);
  const draws = Array.from({ length: 40_000 }, () => m1.drawSelectionCoefficient());
  expectMean(draws, expected);
  expectMean(
    draws.map((s) => (s - expected) ** 2),
    spread,
  );
  expect([m1.distributionType, m1.distributionParams]).toEqual([type, params]);
});

test("the dynamics models agree with SLiM's means", () => {
  const [script, table] = ["dynamics.mjs", "dynamics.tsv"].map((name) => join(ROOT, "bench/models", name));
  const models = ["hotspots", "selection-on-x", "split-and-migrate"];
  const { status, stdout } = spawnSync(process.execPath, [script, table, "25", ...models], {
    encoding: "utf8",
  });
  expect(stdout.trim().split("\n")).toHaveLength(14);
  expect(status, stdout).toBe(0);
});
