// Selfing plants competing for space: about 20,000 individuals, 200 ticks.
// Usage: node spatial.mjs [SCALE]. SCALE multiplies the area and the population, so the density stays the same.
import { createSimulation } from "slimbridge/sim";

const scale = Number(process.argv[2] ?? 1);
const sim = createSimulation({ seed: 1 });
sim.initializeSLiMModelType("nonWF");
sim.initializeSLiMOptions({ dimensionality: "xy" });
sim.initializeMutationRate(1e-8);
sim.initializeMutationType("m1", 0.5, "f", 0).convertToSubstitution = true;
sim.initializeGenomicElementType("g1", "m1", 1);
sim.initializeGenomicElement("g1", 0, 999_999);
sim.initializeRecombinationRate(1e-8);
const competition = sim.initializeInteractionType(1, "xy", { reciprocal: true, maxDistance: 0.015 });
competition.setInteractionFunction("n", 1, 0.005);

sim.reproduction(({ individual, subpop }) => subpop.addSelfed(individual));
sim.early(1, () => {
  const p1 = sim.addSubpop("p1", Math.round(20_000 * scale));
  p1.setSpatialBounds([0, 0, Math.sqrt(scale), Math.sqrt(scale)]);
  p1.setSpatialPositions(p1.pointUniform(p1.individualCount));
});
sim.early(() => {
  const p1 = sim.subpop("p1");
  const young = p1.subsetIndices({ maxAge: 0 });
  const moved = p1.pointDeviated(young.length, p1.spatialPositions(young), "reflecting", Infinity, "n", 0.01);
  p1.setSpatialPositions(moved, young);
  competition.evaluate(p1);
  p1.setFitnessScaling(competition.totalOfNeighborStrengths(p1).map((total) => 1 / (1 + total / 6)));
});
await sim.run({ ticks: 200 });
console.log(`individuals ${sim.subpop("p1").individualCount}`);
