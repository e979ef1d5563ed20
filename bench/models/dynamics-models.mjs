// Small models whose statistics can be compared with SLiM's. Each takes a fresh simulation, runs it, and
// returns its statistics by name.
import { mmKimura } from "slimbridge/sim";

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

function heterozygousSites({ uniqueMutations, haplosomes }) {
  return 2 * uniqueMutations.length - haplosomes[0].mutations.length - haplosomes[1].mutations.length;
}

/** Nucleotides with a hotspot map, a gap between elements, and more transitions than transversions. */
async function hotspots(sim) {
  sim.initializeSLiMOptions({ nucleotideBased: true });
  sim.initializeAncestralNucleotides("ACGG".repeat(500));
  sim.initializeMutationTypeNuc("m1", 0.5, "f", 0);
  sim.initializeGenomicElementType("g1", "m1", 1, mmKimura(4e-5, 1e-5));
  sim.initializeGenomicElement("g1", 0, 799);
  sim.initializeGenomicElement("g1", 1000, 1999);
  sim.initializeHotspotMap([1, 5], [999, 1999]);
  sim.initializeRecombinationRate(1e-4);
  sim.addSubpop("p1", 50);
  await sim.run({ ticks: 300 });
  const { mutations } = sim;
  return {
    segregating_cold: mutations.filter(({ position }) => position < 1000).length,
    segregating_hot: mutations.filter(({ position }) => position >= 1000).length,
    fraction_to_A: mean(mutations.map(({ nucleotide }) => Number(nucleotide === "A"))),
    substitutions: sim.substitutions.length,
  };
}

/** Selection on the X, with an uneven sex ratio and a map for each sex. */
async function selectionOnX(sim) {
  sim.initializeSex("X");
  sim.initializeMutationRate(3e-6);
  sim.initializeMutationType("m1", 0.1, "g", -0.05, 0.5);
  sim.initializeMutationType("m2", 0.5, "e", 0.02);
  sim.initializeGenomicElementType("g1", ["m1", "m2"], [19, 1]);
  sim.initializeGenomicElement("g1", 0, 99_999);
  sim.initializeRecombinationRate(1e-5, null, "F");
  sim.initializeRecombinationRate(0, null, "M");
  sim.addSubpop("p1", 100, 0.3);
  await sim.run({ ticks: 300 });
  return {
    segregating_m1: sim.countOfMutationsOfType("m1"),
    segregating_m2: sim.countOfMutationsOfType("m2"),
    substitutions: sim.substitutions.length,
    mean_s: mean(sim.mutations.map(({ selectionCoeff }) => selectionCoeff)),
  };
}

/** A split, migration, selfing, cloning, a change of size and a recombination map. */
async function splitAndMigrate(sim) {
  sim.initializeMutationRate(2e-6);
  sim.initializeMutationType("m1", 0.5, "f", 0);
  sim.initializeGenomicElementType("g1", "m1", 1);
  sim.initializeGenomicElement("g1", 0, 99_999);
  sim.initializeRecombinationRate([1e-6, 0.5, 0], [49_999, 50_000, 99_999]);
  const p1 = sim.addSubpop("p1", 60);
  sim.early(100, () => {
    const p2 = sim.addSubpopSplit("p2", 30, p1);
    p2.setMigrationRates(p1, 0.02);
    p1.setSelfingRate(0.6);
    p2.setCloningRate(0.5);
  });
  sim.early(200, () => p1.setSubpopulationSize(40));
  await sim.run({ ticks: 300 });
  const inP2 = sim.mutationFrequencies("p2");
  return {
    segregating: sim.mutations.length,
    substitutions: sim.substitutions.length,
    mean_frequency_gap: mean(sim.mutationFrequencies(p1).map((inP1, i) => Math.abs(inP1 - inP2[i]))),
    heterozygous_sites_p1: mean(p1.individuals.map(heterozygousSites)),
    heterozygous_sites_p2: mean(sim.subpop("p2").individuals.map(heterozygousSites)),
  };
}

/** Selfing in a square with reflecting edges, and competition through a Gaussian kernel. */
async function selfingInSpace(sim) {
  sim.initializeSLiMModelType("nonWF");
  sim.initializeSLiMOptions({ dimensionality: "xy" });
  sim.initializeMutationRate(1e-6);
  sim.initializeMutationType("m1", 0.5, "f", -0.001);
  sim.initializeGenomicElementType("g1", "m1", 1);
  sim.initializeGenomicElement("g1", 0, 99_999);
  sim.initializeRecombinationRate(1e-6);
  const competition = sim.initializeInteractionType(1, "xy", { maxDistance: 0.15 });
  competition.setInteractionFunction("n", 1, 0.05);
  sim.reproduction(
    ({ individual, subpop }) => individual.age > 0 && subpop.addSelfed(individual, { count: 2 }),
  );
  sim.early(1, () => {
    const p1 = sim.addSubpop("p1", 100);
    p1.setAges(1);
    p1.setSpatialPositions(p1.pointUniform(100));
  });
  sim.early(() => {
    const p1 = sim.subpop("p1");
    const young = p1.subsetIndices({ maxAge: 0 });
    const moved = p1.spatialPositions(young).map((coordinate) => sim.random.normal(coordinate, 0.05));
    p1.setSpatialPositions(p1.pointReflected(moved), young);
    competition.evaluate(p1);
    p1.setFitnessScaling(competition.totalOfNeighborStrengths(p1).map((total) => 1 / (1 + total / 6)));
  });
  await sim.run({ ticks: 80 });
  const p1 = sim.subpop("p1");
  return {
    individuals: p1.individualCount,
    mean_age: mean(p1.ages()),
    fraction_near_edge: mean(p1.individuals.map(({ x }) => Number(Math.abs(x - 0.5) > 0.45))),
    segregating: sim.mutations.length,
  };
}

export const MODELS = {
  hotspots,
  "selection-on-x": selectionOnX,
  "selfing-in-space": selfingInSpace,
  "split-and-migrate": splitAndMigrate,
};
