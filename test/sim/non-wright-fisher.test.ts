import { describe, expect, test } from "vitest";
import { CHROMOSOME_TYPES } from "../../src/model/chromosome.js";
import { relatedness } from "../../src/sim/state/relatedness.js";
import { runPeer, SLIM } from "../support/peers.js";
import { during, expectMean, model, positionsOf } from "./models.js";

const nonWF = (settings) => model({ nonWF: true, ...settings });

/** Runs a tick in which `body` is the only reproduction. */
function breeding(sim, body) {
  const block = sim.reproduction(() => {
    block.deregister();
    body();
  });
  return sim.run({ ticks: 1 });
}

test("the stages come in SLiM's order, and ages go up between ticks", async () => {
  const sim = nonWF();
  const [one] = sim.addSubpop(1, 1).individuals;
  const seen = [];
  const note = (result) => () => seen.push(sim.community.cycleStage + one.age) && result;
  for (const kind of ["late", "survival", "early", "reproduction", "first"]) sim[kind](note(undefined));
  sim.fitnessEffect(note(1));
  await sim.run({ ticks: 2 });
  expect(seen.slice(0, 7).join(" ")).toBe("first0 reproduction0 early0 fitness0 survival0 late0 first1");
});

test("the dead stay dead once offspring have taken their rows", async () => {
  const sim = nonWF();
  const p1 = sim.addSubpop(1, 4);
  const [parent, ...victims] = p1.individuals;
  sim.killIndividuals(victims);
  await breeding(sim, () => p1.addCloned(parent, { count: 3 }));
  expect(p1.individuals.map(({ age }) => age)).toEqual([0, 0, 0, 0]);
  for (const victim of victims) expect(() => victim.age).toThrow(/has died/);
});

describe("offspring", () => {
  test("addSelfed makes `count` of them at the parent's place, who join after reproduction", async () => {
    const sim = nonWF({
      options: { dimensionality: "xy", keepPedigrees: true, preventIncidentalSelfing: true },
    });
    const [p1, p2] = [sim.addSubpop(1, 1), sim.addSubpop(2, 0)];
    const [parent] = p1.individuals;
    Object.assign(parent, { age: 4, x: 0.25, y: 0.75, z: 9 });
    parent.genome1.addNewMutation("m1", 0, 1);
    await breeding(sim, () => {
      const [child] = p2.addSelfed(parent, { count: 2000 });
      expect([p2.individualCount, child.index, p2.addSelfed(parent, { count: 0 })]).toEqual([0, -1, []]);
      expect(() => p2.addSelfed(child)).toThrow(/tick of its birth/);
      expect(() => p2.addCrossed(parent, parent)).toThrow(/preventIncidentalSelfing/);
    });
    expect(p2.individuals[7]).toMatchObject({
      age: 0,
      meanParentAge: 4,
      xyz: [0.25, 0.75, 0],
      migrant: false,
      pedigreeParentIDs: [0, 0],
    });
    expectMean(
      p2.individuals.map((one) => one.countOfMutationsOfType("m1") === 2),
      0.25,
    );
    expect(parent.reproductiveOutput).toBe(4000);
    expect(() => p1.addSelfed(parent)).toThrow(/only by a reproduction callback/);
  });

  test("those that modifyChild refuses are left out, by the callbacks of the parent's subpopulation", async () => {
    const sim = nonWF();
    const [p1, p2] = [sim.addSubpop(1, 1), sim.addSubpop(2, 1)];
    sim.modifyChild({ subpop: p1 }, () => false);
    await breeding(sim, () => {
      expect(p2.addSelfed(p1.individualAt(0), { count: 3 })).toEqual([]);
      expect(p1.addSelfed(p2.individualAt(0))).toHaveLength(1);
    });
    expect([p1.individualCount, p2.individualCount]).toEqual([2, 1]);
  });

  test("deferred ones hide their haplosomes for now, and rule out callbacks on gametes", async () => {
    const sim = nonWF();
    const p1 = sim.addSubpop(1, 1);
    const [parent] = p1.individuals;
    sim.addNewMutation(parent.haplosomes, "m1", 0, 3);
    await breeding(sim, () => {
      const [child] = p1.addCloned(parent, { defer: true });
      expect(() => child.genome1.mutations).toThrow(/deferred/);
    });
    expect(positionsOf(p1.individualAt(1).genome1)).toEqual([3]);
    sim.recombination(() => {});
    await expect(breeding(sim, () => p1.addSelfed(parent, { defer: true }))).rejects.toThrow(
      /defer cannot be used/,
    );
  });

  test("crosses need a mother and a father, and the sex can be chosen", async () => {
    const sim = nonWF({ sex: "X" });
    const p1 = sim.addSubpop(1, 2);
    const [mother, father] = p1.individuals;
    [mother.age, father.age] = [1, 4];
    const called = [];
    sim.reproduction({ sex: "M", subpop: p1 }, ({ individual }) => called.push(individual));
    await breeding(sim, () => {
      const males = (sex) =>
        p1.addCrossed(mother, father, { sex, count: 500 }).map((child) => child.sex === "M");
      for (const [sex, share] of [
        ["F", 0],
        ["M", 1],
        [0.2, 0.2],
        [undefined, 0.5],
      ])
        expectMean(males(sex), share);
      expect(p1.addCrossed(mother, father)[0].meanParentAge).toBe(2.5);
      expect(p1.addCloned(father)[0].sex).toBe("M");
      expect(() => p1.addCrossed(father, mother)).toThrow(/first parent must be female/);
      expect(() => p1.addSelfed(mother)).toThrow(/only hermaphrodites/);
    });
    expect(called).toEqual([father]);
    expect(
      p1.individuals.every((one, i) => one.index === i && (one.sex === "M") === i >= p1.firstMaleIndex),
    ).toBe(true);
  });

  test("a WF model has none to add", () => {
    const p1 = model().addSubpop(1, 1);
    expect(() => p1.addSelfed(p1.individualAt(0))).toThrow(/only for nonWF/);
  });
});

test("fitness is the chance of surviving", async () => {
  const sim = nonWF();
  const p1 = sim.addSubpop(1, 4000);
  const before = p1.individuals;
  await during(sim, "early", () => {
    p1.fitnessScaling = 0.6;
    p1.setFitnessScaling(before.map((_, i) => (i % 2 ? 2 : 0.5)));
  });
  const alive = new Set(p1.individuals);
  expectMean(
    before.filter((_, i) => i % 2 === 0).map((one) => alive.has(one)),
    0.3,
  );
  expect(before.every((one, i) => i % 2 === 0 || alive.has(one))).toBe(true);
});

test("survival callbacks may spare, kill or move, once all have been judged", async () => {
  const sim = nonWF();
  const [p1, p2] = [sim.addSubpop(1, 4), sim.addSubpop(2, 0)];
  const [spared, , moved, left] = p1.individuals;
  spared.fitnessScaling = 0;
  sim.survival({ subpop: p1 }, ({ individual, surviving, fitness, draw }) => {
    expect([surviving, p1.individualCount]).toEqual([draw < fitness, 4]);
    return [true, false, p2, null][individual.index];
  });
  await sim.run({ ticks: 1 });
  expect([p1.individuals, p2.individuals, moved.migrant, left.migrant]).toEqual([
    [spared, left],
    [moved],
    true,
    false,
  ]);
});

test("takeMigrants and killIndividuals act at once, and migrant lasts until the next reproduction is over", async () => {
  const sim = nonWF({ sex: "A" });
  const [p1, p2] = [sim.addSubpop(1, 4), sim.addSubpop(2, 2)];
  const [female, victim] = p1.individuals;
  const [resident] = p2.individuals;
  p2.takeMigrants([female, resident]);
  sim.killIndividuals([victim, victim]);
  expect([p1.individualCount, female.subpopulation.id, female.index, resident.migrant]).toEqual([
    2,
    2,
    1,
    false,
  ]);
  expect([victim.age, victim.sex, victim.index]).toEqual([0, "F", -1]);
  expect(() => victim.subpopulation).toThrow(/killed individual/);
  expect(() => p2.takeMigrants(victim)).toThrow(/has been killed/);
  await breeding(sim, () => {
    expect(() => victim.age).toThrow(/has died/);
    expect(female.migrant).toBe(true);
    expect(() => sim.killIndividuals(female)).toThrow(/not allowed in a callback/);
  });
  expect(female.migrant).toBe(false);
});

test.each([true, false])(
  "randomizeCallbacks %s decides the order of reproduction and survival",
  async (randomizeCallbacks) => {
    const sim = nonWF({ options: { randomizeCallbacks } });
    sim.addSubpop(1, 30);
    const orders = { reproduction: [], survival: [] };
    for (const kind in orders) sim[kind](({ individual }) => void orders[kind].push(individual.index));
    await sim.run({ ticks: 1 });
    for (const order of Object.values(orders))
      expect(order.every((index, i) => index === i)).toBe(!randomizeCallbacks);
  },
);

describe("an individual", () => {
  test("has tags that must be set before they are read, and that offspring do not inherit", async () => {
    const sim = model();
    const p1 = sim.addSubpop(1, 2);
    const values = { tag: 3, tagF: 0.5, tagL0: true, tagL1: false, tagL2: true, tagL3: false, tagL4: true };
    for (const one of p1.individuals) expect(Object.assign(one, values)).toMatchObject(values);
    expect(p1.subsetIndividuals({ tag: 3, tagL1: false })).toHaveLength(2);
    expect(() => Object.assign(p1.individualAt(0), { tag: 0.5 })).toThrow(/whole number/);
    await sim.run({ ticks: 2 });
    for (const name in values)
      expect(() => p1.individualAt(0)[name]).toThrow(`${name} was read before it was set`);
  });

  test("has a colour, coordinates and haplosomes", () => {
    const sim = model({ sex: "X" });
    const [female, male] = sim.addSubpop(1, 2).individuals;
    expect(female).toMatchObject({ color: "", fitnessScaling: 1, index: 0, sex: "F", migrant: false });
    Object.assign(female, { color: "red", x: 1, y: 2, z: 3 });
    expect(female).toMatchObject({ color: "#FF0000", xy: [1, 2], xz: [1, 3], yz: [2, 3], xyz: [1, 2, 3] });
    expect([male.genomes, male.genomesNonNull]).toEqual([[male.genome1, male.genome2], [male.genome1]]);
    sim.addNewMutation(female.genomes, "m1", 0, 8);
    female.genome2.addNewMutation("m1", 0, 2);
    expect(female.uniqueMutations.map(({ position }) => position)).toEqual([2, 8]);
    expect(() => male.genome2.mutations).toThrow(/null haplosome/);
    expect(() => Object.assign(female, { index: 1 })).toThrow(TypeError);
  });

  test.each([
    ["age", /only for nonWF/],
    ["meanParentAge", /only for nonWF/],
    ["spatialPosition", /needs continuous space/],
    ["pedigreeID", /not kept/],
    ["pedigreeParentIDs", /not kept/],
    ["pedigreeGrandparentIDs", /not kept/],
    ["reproductiveOutput", /not kept/],
  ])("has no %s unless the model does", (name, message) => {
    expect(() => model().addSubpop(1, 1).individualAt(0)[name]).toThrow(message);
  });

  test("knows its relatives from the pedigree", async () => {
    const sim = nonWF({ options: { keepPedigrees: true } });
    const p1 = sim.addSubpop(1, 5);
    const [a, b, c, d, e] = p1.individuals;
    const cross = async (...pairs) => {
      await breeding(sim, () => pairs.map((pair) => p1.addCrossed(...pair)));
      return p1.individuals.slice(-pairs.length);
    };
    const [child, sibling, half] = await cross([a, b], [b, a], [a, c]);
    const [grandchild, cousin] = await cross([child, d], [sibling, e]);
    expect(a).toMatchObject({ pedigreeParentIDs: [-1, -1], meanParentAge: 0, reproductiveOutput: 3 });
    expect(grandchild).toMatchObject({
      pedigreeID: 8,
      pedigreeParentIDs: [5, 3],
      pedigreeGrandparentIDs: [0, 1, -1, -1],
    });
    const pairs = [
      [a, a, 1],
      [a, b, 0],
      [a, child, 0.5],
      [child, sibling, 0.5],
      [child, half, 0.25],
      [a, grandchild, 0.25],
      [sibling, grandchild, 0.25],
      [grandchild, cousin, 0.125],
    ];
    for (const [one, other, share] of pairs)
      expect([one.relatedness(other), other.relatedness(one)]).toEqual([share, share]);
    expect([sibling, half, d].map((other) => child.sharedParentCount(other))).toEqual([2, 1, 0]);
    expect(sim.individualsWithPedigreeIDs([9, 99, 0]).map(({ index }) => index)).toEqual([9, 0]);
  });

  // The values are SLiM's, for mother and son, father and son, father and daughter, and the siblings.
  test.each([
    ["A", [0.5, 0.5, 0.5, 0.5]],
    ["X", [1, 0, 0.5, 0.5]],
    ["Y", [0, 1, 0, 0]],
  ])("counts only the relatives who pass on its chromosome: %s", async (sex, shares) => {
    const sim = nonWF({ sex, options: { keepPedigrees: true } });
    const p1 = sim.addSubpop(1, 2);
    const [mother, father] = p1.individuals;
    await breeding(sim, () => ["F", "M"].map((child) => p1.addCrossed(mother, father, { sex: child })));
    const [, daughter, , son] = p1.individuals;
    const found = [mother.relatedness(son), father.relatedness(son), daughter.relatedness(father)];
    expect([...found, son.relatedness(daughter)]).toEqual(shares);
  });
});

test.skipIf(!SLIM[5])(
  "relatedness is SLiM's in inbred, overlapping generations, on each type of chromosome",
  () => {
    const types = CHROMOSOME_TYPES.filter((type) => type !== "H-");
    const declare = (type, i) =>
      `initializeChromosome(${i}, 10, "${type}"); initializeGenomicElement(g1); initializeMutationRate(0); initializeRecombinationRate(0);`;
    const input = `
initialize() {
  initializeSLiMModelType("nonWF"); initializeSLiMOptions(keepPedigrees=T); initializeSex();
  initializeMutationType(1, 0.5, "f", 0.0); initializeGenomicElementType(1, m1, 1);
  ${types.map(declare).join("\n")}
}
function (s$)describe(o<Individual>$ i) { return paste(i.sex, i.pedigreeID, i.pedigreeParentIDs, i.pedigreeGrandparentIDs); }
reproduction(NULL, "F") { for (mate in p1.sampleIndividuals(1, sex="M")) p1.addCrossed(individual, mate, count=2); }
1 early() { sim.addSubpop(1, 12); }
early() { p1.fitnessScaling = 14 / p1.individualCount; }
3:6 late() {
  for (a in p1.individuals) for (b in p1.individuals)
    catn(paste("pair", describe(a), describe(b), sapply(sim.chromosomes, "a.relatedness(b, applyValue);")));
}`;
    const rows = runPeer(SLIM[5], ["-s", "3"], { input }).match(/(?<=^pair ).*/gm);
    expect(rows.length).toBeGreaterThan(300);
    for (const cells of rows.map((row) => row.split(" "))) {
      const [a, b] = [0, 8].map((at) => ({
        isMale: cells[at] === "M",
        pedigree: cells.slice(at + 1, at + 8).map(Number),
      }));
      expect(types.map((type) => relatedness(a, b, type))).toEqual(cells.slice(16).map(Number));
    }
  },
);

test("a sample is without replacement unless asked, and can exclude one", () => {
  const p1 = nonWF({ sex: "A" }).addSubpop(1, 10);
  const [exclude] = p1.individuals;
  for (const size of [2, 4, 9]) {
    const indices = p1.sampleIndividuals(size, { sex: "F", exclude }).map(({ index }) => index);
    expect([new Set(indices).size, indices.every((index) => index > 0 && index < 5)]).toEqual([
      Math.min(size, 4),
      true,
    ]);
  }
  expect(p1.sampleIndividuals(30, { replace: true })).toHaveLength(30);
  expect(p1.sampleIndividuals(1, { minAge: 1 })).toEqual([]);
});
