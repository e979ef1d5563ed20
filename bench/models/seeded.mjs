// 500 neutral ticks from a population of 10 Mb.
// Usage: node seeded.mjs cohort.bin
import { createSimulation } from "slimbridge/sim";

const sim = createSimulation({ seed: 1 });
sim.initializeMutationRate(1.29e-8);
sim.initializeMutationType("m1", 0.5, "f", 0);
sim.initializeGenomicElementType("g1", "m1", 1);
sim.initializeGenomicElement("g1", 0, 9_999_999);
sim.initializeRecombinationRate(1e-8);
await sim.readFromPopulationFile(process.argv[2]);
await sim.run({ ticks: 500 });
console.log(`segregating ${sim.mutations.length}`);
