// From a VCF to replicate simulations and back: convert, simulate along a genetic map, and summarise.
// Usage: node pipeline.mjs [IN.vcf] [SAMPLES.csv] [MAP.txt]
import { convert } from "slimbridge";
import { simulate } from "slimbridge/sim";

const [input = "cohort.vcf", sampleSheet = "samples.csv", recombinationMap = "map.txt"] =
  process.argv.slice(2);

await convert(input, "founders.bin", { sampleSheet, modelType: "WF" });

for (const seed of [1, 2, 3]) {
  const trees = `run${seed}.trees`;
  await simulate("founders.bin", trees, {
    ticks: 50,
    size: 100,
    recombinationMap,
    seed,
    log: `run${seed}.csv`,
  });
  const { outputs } = await convert(trees, `run${seed}.vcf.gz`, { sampleSize: 20 });
  console.log(
    `${outputs[0].name}: ${outputs[0].mutations} variants in ${outputs[0].individuals} individuals`,
  );
}
