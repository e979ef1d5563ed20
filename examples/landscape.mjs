// Seeds a landscape from a VCF and a sample sheet, and lets the two sampled populations spread until they meet
// in a pass. Writes landscape.png, landscape.trees and landscape.csv into the current folder.
import { join } from "node:path";
import { createSimulation, SpatialMap } from "slimbridge/sim";

const data = (name) => join(import.meta.dirname, "data", name);
/** Individuals per unit of area that the best habitat supports. */
const CAPACITY = 1500;

const sim = createSimulation({ seed: 1 });
sim.initializeSLiMModelType("nonWF");
sim.initializeSLiMOptions({ dimensionality: "xy" });
sim.initializeTreeSeq();
sim.initializeSex();
sim.initializeMutationRate(1e-8);
sim.initializeMutationType("m1", 0.5, "f", 0);
sim.initializeGenomicElementType("g1", "m1", 1);
sim.initializeGenomicElement("g1", 0, 99_999);
sim.initializeRecombinationRate(1e-8);
const crowding = sim.initializeInteractionType(1, "xy", { maxDistance: 0.09 });
crowding.setInteractionFunction("n", 1, 0.03);
const mating = sim.initializeInteractionType(2, "xy", { maxDistance: 0.15, sexSegregation: "FM" });

// The sheet gives each sample its sex, age and place. Its two populations become one, held apart only by distance.
await sim.readFromPopulationFile(data("cohort.vcf"), { sampleSheet: data("samples.csv") });
const [land, other] = sim.subpopulations;
land.takeMigrants(other.individuals);
other.removeSubpopulation();

const grid = await SpatialMap.read(data("habitat.csv"));
const habitat = land.defineSpatialMap("habitat", "xy", grid.interpolate(8, "cubic").rescale(), {
  interpolate: true,
  valueRange: [0, 1],
  colors: ["#8A7B6B", "#F1EBD0", "#8FC27B"],
});

sim.first(() => mating.evaluate(land));

sim.reproduction({ sex: "F" }, ({ individual: mother }) => {
  const [father] = mating.drawByStrength(mother);
  if (!father) return;
  for (const child of land.addCrossed(mother, father, { count: sim.random.poisson(2) }))
    child.setSpatialPosition(habitat.sampleNearbyPoint(mother.spatialPosition, 0.12, "n", 0.04));
});

sim.early(() => {
  crowding.evaluate(land);
  const quality = habitat.mapValue(land.spatialPositions());
  const density = crowding.localPopulationDensity(land);
  land.setFitnessScaling(density.map((here, i) => Math.min(0.9, (CAPACITY * quality[i]) / here)));
});

sim
  .createLogFile("landscape.csv", { logInterval: 10 })
  .addTick()
  .addPopulationSize()
  .addMeanSDColumns("age", () => land.ages());

await sim.run({ ticks: 50 });
await habitat.writePNG("landscape.png", { width: 600, dots: [{ points: land.spatialPositions() }] });
await sim.output("landscape.trees");
console.log(`${land.individualCount} individuals carry ${sim.mutations.length} mutations`);
