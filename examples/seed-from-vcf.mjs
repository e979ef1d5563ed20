// Seeds a population with real haplotypes, lets it drift through a bottleneck, and saves a sample.
// Usage: node seed-from-vcf.mjs [IN.vcf] [OUT.vcf]
import { createSimulation } from "slimbridge/sim";

const [input = "cohort.vcf", output = "drifted.vcf"] = process.argv.slice(2);

const sim = createSimulation({ seed: 1 });
const neutral = sim.initializeMutationType("m1", 0.5, "f", 0);
sim.initializeGenomicElementType("g1", neutral, 1);
sim.initializeGenomicElement("g1", 0, 99_999);
sim.initializeMutationRate(1e-8);
sim.initializeRecombinationRate(1e-8);

// One individual for each sample of the file.
const p1 = sim.addSubpop("p1", 24);
const seeded = await sim.readFromVCF(p1, input, neutral);

sim.early(10, () => p1.setSubpopulationSize(6));
sim.early(15, () => p1.setSubpopulationSize(200));
await sim.run({ ticks: 50 });

const left = seeded.filter((mutation) => mutation.isSegregating);
console.log(`${left.length} of ${seeded.length} variants still segregate`);
await sim.output(output, { individuals: p1.sampleIndividuals(20) });
