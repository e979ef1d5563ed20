import { randomNormal } from "d3-random";
import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { AliasSampler } from "../../src/sim/common/alias-sampler.js";
import { Random } from "../../src/sim/common/random.js";
import { Compactor } from "../../src/sim/genome/compactor.js";
import { EffectsMirror } from "../../src/sim/genome/effects-mirror.js";
import { FixationFinder, removeFixed } from "../../src/sim/genome/fixation.js";
import { GenomeStore } from "../../src/sim/genome/genome-store.js";
import { tally } from "../../src/sim/genome/tally.js";
import { everyone, expectMean, model, stateLines } from "./models.js";

const TYPE = { dominanceCoeff: 0.5, haploidDominanceCoeff: 1 };
const LIVING = Int32Array.of(0, 1, 2);

const itemsOf = (heap, list) => [...heap.data.subarray(heap.end(list) - heap.data[list], heap.end(list))];

/** The store beside its twin, in which a haplosome is a plain array of rows. */
class Twins {
  plain = Array.from({ length: 6 }, () => []);

  constructor(length) {
    this.store = new GenomeStore(length, 1);
    this.store.haplosomes = new Int32Array(6);
    this.fixation = new FixationFinder(this.store);
    this.compactor = new Compactor(this.store, false, (row) => this.store.pool.release(row));
  }

  positionOf = (row) => this.store.pool.table.position[row];
  sorted = (rows) => rows.toSorted((a, b) => this.positionOf(a) - this.positionOf(b));

  edit(at, change) {
    this.store.haplosomes[at] = this.store.copy(this.store.haplosomes[at]);
    change(this.store.haplosomes[at]);
  }

  mutate({ a, places }, isSelected) {
    const { store } = this;
    const rows = places
      .toSorted((x, y) => x - y)
      .map((position, i) => {
        const row = store.pool.allocate();
        store.pool.table.position[row] = position;
        store.pool.table.selection[row] = isSelected && i % 2 === 0 ? 0.1 : 0;
        store.pool.weigh(row, TYPE);
        return row;
      });
    this.edit(a, (genome) =>
      rows.length === 1 ? store.insert(genome, rows[0]) : store.insertAll(genome, rows),
    );
    this.plain[a] = this.sorted([...this.plain[a], ...rows]);
  }

  neutral = (step) => this.mutate(step, false);
  selected = (step) => this.mutate(step, true);

  remove({ a }) {
    const [row, ...rest] = this.plain[a];
    if (row !== undefined) this.edit(a, (genome) => this.store.remove(genome, row));
    this.plain[a] = rest;
  }

  cross({ a, b, c, places }) {
    const breaks = Float64Array.from(new Set(places)).sort();
    const { haplosomes } = this.store;
    haplosomes[c] = this.store.recombine(haplosomes[a], haplosomes[b], breaks, 0, breaks.length);
    const strandOf = (row) => breaks.filter((at) => at <= this.positionOf(row)).length % 2;
    this.plain[c] = this.sorted(
      [a, b].flatMap((at, k) => this.plain[at].filter((row) => strandOf(row) === k)),
    );
  }

  spread({ a, b }) {
    for (let at = 0; at <= b; at++) {
      this.store.haplosomes[at] = this.store.haplosomes[a];
      this.plain[at] = this.plain[a];
    }
  }

  compact = ({ a }) => this.compactor.run(LIVING, 4 ** a);

  substitute() {
    const genomes = this.store.genomesOf(LIVING);
    const fixed = this.fixation.find(genomes);
    expect(fixed).toEqual(this.plain[0].filter((row) => this.plain.every((other) => other.includes(row))));
    removeFixed(this.store, genomes, fixed);
    this.plain = this.plain.map((rows) => rows.filter((row) => !fixed.includes(row)));
  }

  compare() {
    const { store, plain } = this;
    const genomes = [...store.haplosomes];
    expect(genomes.map((genome) => store.mutationsOf(genome))).toEqual(plain);
    expect(genomes.map((genome) => itemsOf(store.selectedLists, store.selectedOf(genome)))).toEqual(
      plain.map((rows) => rows.filter((row) => store.pool.selected[row])),
    );
    const counts = [...tally(store, store.haplosomes).counts];
    expect(counts).toEqual(counts.map((_, row) => plain.filter((rows) => rows.includes(row)).length));
  }
}

test.each([1, 7, 100, 1e15])("the store agrees with plain arrays on a chromosome of %d bases", (length) => {
  const haplosome = fc.nat(5);
  const step = fc.record({
    kind: fc.constantFrom(
      "neutral",
      "neutral",
      "selected",
      "cross",
      "cross",
      "remove",
      "spread",
      "compact",
      "substitute",
    ),
    ...{ a: haplosome, b: haplosome, c: haplosome },
    places: fc.array(fc.integer({ min: 0, max: length - 1 }), { minLength: 1, maxLength: 4 }),
  });
  const property = fc.property(fc.array(step, { minLength: 40, maxLength: 80 }), (steps) => {
    const twins = new Twins(length);
    for (const [i, one] of steps.entries()) {
      twins[one.kind](one);
      if (i % 8 === 0) twins.compare();
    }
    twins.compare();
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("mutationRuns never changes a result", async () => {
  const states = [];
  for (const mutationRuns of [0, 1, 100]) {
    const sim = model({ options: { mutationRuns }, mu: 2e-3, r: 1e-3, s: -0.001 });
    sim.addSubpop("p1", 20);
    await sim.run({ ticks: 150 });
    states.push([stateLines(sim), sim.substitutions.map(({ id, fixationTick }) => [id, fixationTick])]);
  }
  expect(states[0][1].length).toBeGreaterThan(10);
  expect(states[1]).toEqual(states[0]);
  expect(states[2]).toEqual(states[0]);
});

test.each([1, 8])(
  "with %i columns, a mutation is substituted in the tick in which it fixes",
  async (mutationRuns) => {
    const sim = model({ options: { mutationRuns }, mu: 2e-3, r: 1e-3 });
    sim.addSubpop("p1", 8);
    sim.addSubpop("p2", 8).setMigrationRates("p1", 0.2);
    sim.subpop("p1").setMigrationRates("p2", 0.2);
    const overdue = [];
    sim.late(() => {
      const haplosomes = everyone(sim).flatMap((one) => one.haplosomes);
      overdue.push(...haplosomes[0].mutations.filter((m) => haplosomes.every((h) => h.containsMutation(m))));
    });
    await sim.run({ ticks: 600 });
    expect(sim.substitutions.length).toBeGreaterThan(100);
    expect(overdue).toEqual([]);
  },
);

test("a mutation that fixed earlier is substituted once its type allows it", async () => {
  const sim = model({ mu: 2e-3, r: 1e-3 });
  const kept = sim.initializeMutationType("m9", 0.5, "f", 0);
  kept.convertToSubstitution = false;
  sim.addSubpop("p1", 10).haplosomes[0].addNewMutation(kept, 0, 5);
  const [mutation] = sim.mutationsOfType(kept);
  for (const haplosome of sim.subpop("p1").haplosomes) haplosome.addMutations(mutation);
  await sim.run({ ticks: 3 });
  expect(sim.mutationsOfType(kept)).toEqual([mutation]);
  kept.convertToSubstitution = true;
  await sim.run({ ticks: 1 });
  expect(sim.substitutions.filter(({ mutationType }) => mutationType === kept)).toHaveLength(1);
});

test("fitness is the product that a walk over each individual's mutations gives", async () => {
  const sim = model({ sex: "X", mu: 2e-3, r: 1e-3, h: 0.2 });
  sim.mutationType(1).setDistribution("n", 0, 0.02);
  sim.mutationType(1).haploidDominanceCoeff = 0.75;
  const p1 = sim.addSubpop("p1", 30);
  await sim.run({ ticks: 60 });
  const fitness = p1.cachedFitness();
  for (const [i, one] of everyone(sim).entries()) {
    const dominanceOf = (m) =>
      one.sex === "M" ? 0.75 : one.haplosomes.every((h) => h.containsMutation(m)) ? 1 : Math.fround(0.2);
    const product = one.uniqueMutations.reduce((w, m) => w * (1 + dominanceOf(m) * m.selectionCoeff), 1);
    expect(fitness[i]).toBeCloseTo(product, 12);
  }
  expect(new Set(fitness).size).toBeGreaterThan(20);
});

describe("in a population large enough to be weighed in WebAssembly", () => {
  afterEach(() => vi.restoreAllMocks());

  /** The fitness in each tick of a run with compactions, sweeps, lethals and edits, and that of a walk for a few. */
  async function fitnessOverTime(sex) {
    const sim = model({ sex, mu: 5e-4, r: 1e-3, h: 0.25 });
    const type = sim.mutationType(1);
    type.setDistribution("n", 0, 0.02);
    const p1 = sim.addSubpop("p1", 520);
    const [found, walked, all] = [[], [], []];
    sim.late(() => {
      const { tick } = sim.community;
      if (tick % 5 === 0) sim.mutations[0].setSelectionCoeff(tick % 10 ? 0 : -4);
      if (tick % 7 === 0) type.dominanceCoeff = tick / 64;
      if (tick % 6 !== 0) return;
      const [first, ...others] = p1.haplosomesNonNull;
      const swept = first.addNewMutation(type, 0.1, 900 + tick);
      for (const haplosome of others) haplosome.addMutations(swept);
    });
    for (let tick = 0; tick < 40; tick++) {
      await sim.run({ ticks: 1 });
      const fitness = p1.cachedFitness();
      all.push(fitness);
      for (const one of p1.individuals.slice(250, 260)) {
        const dominanceOf = (m) =>
          one.haplosomes.every((h) => h.containsMutation(m)) ? 1 : type.dominanceCoeff;
        found.push(fitness[one.index]);
        walked.push(
          one.uniqueMutations.reduce((w, m) => w * Math.max(0, 1 + dominanceOf(m) * m.selectionCoeff), 1),
        );
      }
    }
    expect(sim.substitutions.length).toBeGreaterThan(3);
    return { found, walked, all };
  }

  test.each([undefined, "X"])("fitness is that of a walk, and the same without it (sex %s)", async (sex) => {
    const weigh = vi.spyOn(EffectsMirror.prototype, "weigh");
    const { found, walked, all } = await fitnessOverTime(sex);
    expect(weigh).toHaveBeenCalled();
    expect(found).toEqual(walked.map((fitness) => expect.closeTo(fitness, 12)));
    weigh.mockClear();
    vi.spyOn(WebAssembly, "Instance").mockImplementation(function refuse() {
      throw new RangeError("out of memory");
    });
    expect((await fitnessOverTime(sex)).all).toEqual(all);
    expect(weigh).not.toHaveBeenCalled();
  });
});

test.each([[[1, 2, 3, 4]], [[0, 0, 9, 0, 1]], [[5, 5]], [[100, 1, 1, 0, 1, 60]]])(
  "an alias sampler follows the weights %j",
  (weights) => {
    const sampler = new AliasSampler(
      Int32Array.from(weights.keys()),
      Float64Array.from(weights),
      new Random(1),
      "",
    );
    const draws = Array.from({ length: 20_000 }, () => sampler.draw());
    const total = weights.reduce((sum, weight) => sum + weight);
    for (const [entrant, weight] of weights.entries())
      expectMean(
        draws.map((drawn) => drawn === entrant),
        weight / total,
      );
  },
);

test("normal draws are those of d3-random, whether taken singly or many at once", () => {
  const [random, twin] = [new Random(7), new Random(7)];
  const many = new Float64Array(101);
  const first = random.normal();
  random.fillStandardNormal(many);
  const draws = [first, ...many, random.normal()];
  expect(draws).toEqual(Array.from(draws, randomNormal.source(() => twin.fraction())()));
});

test("neighbouring seeds give unrelated draws, and a seed can be set again", () => {
  const firsts = Array.from({ length: 2000 }, (_, seed) => new Random(seed).uniform());
  expectMean(firsts, 0.5);
  expectMean(
    firsts.slice(1).map((draw, i) => (draw - 0.5) * (firsts[i] - 0.5)),
    0,
  );
  const random = new Random(2 ** 40);
  const first = random.normal();
  random.setSeed(2 ** 40);
  expect(random.normal()).toBe(first);
  expect(new Random(0).normal()).not.toBe(first);
});
