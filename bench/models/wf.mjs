// Wright-Fisher with background selection: 5,000 diploids, 10 Mb, 2,000 ticks.
import { createSimulation } from "slimbridge/sim";

const sim = createSimulation({ seed: 1 });
sim.initializeMutationRate(1e-8);
const neutral = sim.initializeMutationType("m1", 0.5, "f", 0);
const harmful = sim.initializeMutationType("m2", 0.25, "g", -0.03, 0.2);
sim.initializeGenomicElementType("g1", [neutral, harmful], [9, 1]);
sim.initializeGenomicElement("g1", 0, 9_999_999);
sim.initializeRecombinationRate(1e-8);
sim.addSubpop("p1", 5000);
await sim.run({ ticks: 2000 });
console.log(`segregating ${sim.mutations.length}`);
