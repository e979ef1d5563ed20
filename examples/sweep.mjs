// A hard sweep, conditioned on fixation: whenever the new mutation is lost, the saved population is loaded again.
// Usage: node sweep.mjs [OUT.trees]
import { createSimulation } from "slimbridge/sim";

const [output = "sweep.trees"] = process.argv.slice(2);
const checkpoint = `${output}.start.trees`;

const sim = createSimulation({ seed: 1 });
sim.initializeTreeSeq();
const neutral = sim.initializeMutationType("m1", 0.5, "f", 0);
const beneficial = sim.initializeMutationType("m2", 0.5, "f", 0.1);
sim.initializeGenomicElementType("g1", neutral, 1);
sim.initializeGenomicElement("g1", 0, 99_999);
sim.initializeMutationRate(1e-7);
sim.initializeRecombinationRate(1e-7);
sim.addSubpop("p1", 200);

let mutation;
let attempts = 0;

function introduce() {
  const [carrier] = sim.subpop("p1").sampleIndividuals(1);
  mutation = carrier.genome1.addNewDrawnMutation(beneficial, 50_000);
  attempts++;
}

sim.late(200, async () => {
  await sim.output(checkpoint);
  introduce();
});

sim.late([201, 100_000], async () => {
  if (mutation.isFixed) sim.simulationFinished();
  else if (!mutation.isSegregating) {
    // This puts the clock back to tick 200, but not the random numbers.
    await sim.readFromPopulationFile(checkpoint);
    introduce();
  }
});

await sim.run();
console.log(`fixed in tick ${sim.community.tick}, at attempt ${attempts}`);
await sim.output(output);
