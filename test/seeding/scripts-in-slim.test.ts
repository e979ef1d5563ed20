import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, STATES, scratch, slimbridge } from "../support/files.js";
import { runPeer, SLIM } from "../support/peers.js";
import { vcfText } from "./support.js";

const EAGLE = "/usr/share/doc/bio-eagle/examples";
const OUTPUTS = ["out.txt", "out.bin", "out.trees"];

describe.each([4, 5])("SLiM %i runs the script for", (version) => {
  const slimTest = test.skipIf(!SLIM[version]);

  /** Converts in a copy of the example data, and runs the script there. `probe` runs straight after loading. */
  function convertAndRun(args, { files = {}, probe = "" } = {}) {
    const path = scratch();
    cpSync(join(ROOT, "examples/data"), path(), { recursive: true });
    for (const [name, content] of Object.entries(files)) path(name, content);
    const result = slimbridge(["convert", ...args, "--slim", String(version), "--script", "model.slim"], {
      cwd: path(),
    });
    expect(result.status, result.stderr).toBe(0);
    const script = readFileSync(path("model.slim"), "utf8");
    expect(script.split("\n").length).toBeLessThan(70);
    path(
      "model.slim",
      script.replace(/(readFromPopulationFile[\s\S]*?\n)\}/, (_, body) => `${body}${probe}\n}`),
    );
    const output = runPeer(SLIM[version], ["-seed", "1", "model.slim"], { cwd: path() });
    expect(output).toMatch(/^Tick \d+: \d+ individuals/m);
    expect(output).not.toMatch(/WARNING/);
    return output;
  }

  const states = STATES.filter(
    ({ model, release }) => release === "5.2" && (version === 5 || model !== "four-chromosomes"),
  );
  for (const { model, folder } of states) {
    const truth = readFileSync(join(folder, "truth.tsv"), "utf8");
    slimTest.each(OUTPUTS)(`${model} as %s`, (output) => {
      const input = join(folder, output === "out.trees" ? "state.trees" : "state.bin");
      const printed = convertAndRun([input, output], {
        probe: 'catn("loaded " + size(sim.subpopulations.individuals));',
      });
      expect(printed).toContain(`loaded ${truth.match(/^individual/gm).length}\n`);
      expect(printed).toContain(`Tick ${Number(/^tick\t(\d+)/.exec(truth)[1]) + 10}:`);
    });
  }

  const chromosome = version === 4 ? "sim.chromosome" : "sim.chromosomes";

  slimTest.each(OUTPUTS)("the example cohort with its sheet, map and reference, as %s", (output) => {
    const probe = `catn(paste(p2.name, p2.individualCount, sum(p2.individuals.sex == "F"), max(p2.individuals.age)));
      catn(paste(${chromosome}.recombinationEndPositions)); catn(${chromosome}.ancestralNucleotides());`;
    const flags = [
      "--sample-sheet",
      "samples.csv",
      "--recombination-map",
      "map.txt",
      "--reference",
      "reference.fa",
    ];
    const printed = convertAndRun(["cohort.vcf", output, ...flags], { probe });
    const reference = readFileSync(join(ROOT, "examples/data/reference.fa"), "utf8").replace(/>.*|\n/g, "");
    expect(printed).toContain("south 12 6 5\n17999 40999 43999 71999 89999 99999\n");
    expect(printed.includes(`\n${reference}\n`)).toBe(true);
  });

  slimTest("a site where everyone has the ancestral ALT", () => {
    const files = {
      "in.vcf": vcfText(["a"], ["1 1 A G AA=G 1|1", "1 2 C T AA=T 0|1"]),
      "ref.fa": ">1\nACGT\n",
    };
    const probe = `catn(paste(${chromosome}.ancestralNucleotides(), sim.mutations.nucleotide));`;
    expect(
      convertAndRun(["in.vcf", "out.bin", "--ancestral", "info", "--reference", "ref.fa"], { files, probe }),
    ).toContain("\nGTGT C\n");
  });

  slimTest("names and paths that look like code", () => {
    const name = 'é"); stop(\\"x';
    const files = {
      "in.vcf": vcfText(["a"], ["1 5 A G . 0|1"]),
      "sheet.tsv": `sample\tpop\tx\na\t${name}\t-72.5\n`,
    };
    const probe = "catn(paste(p1.name, p1.spatialBounds[0]));";
    expect(
      convertAndRun(["in.vcf", `~${name}.bin`, "--sample-sheet", "sheet.tsv"], { files, probe }),
    ).toContain(`${name} -73.0\n`);
  });

  slimTest.each([
    ["haploids", ["1 5 A G . 0 1 1"]],
    ["mixed ploidy", ["1 5 A G . 0|1 1 1|1"]],
    ["an X", ["X 5 A G . 0|1 1 1|1"]],
  ])("%s", (_, records) => {
    convertAndRun(["in.vcf", "out.bin"], { files: { "in.vcf": vcfText(["a", "b", "c"], records) } });
  });

  slimTest("pools", () => {
    const files = { "in.vcf": vcfText(["hill", "vale"], ["1 5 A G . 9,1 0,7"], { format: "AD" }) };
    expect(convertAndRun(["in.vcf", "out.bin", "--founders", "20"], { files })).toContain("40 individuals");
  });

  test.skipIf(!SLIM[version] || !existsSync(EAGLE))(
    "1000 Genomes samples with a .fam file and a human map",
    () => {
      const flags = [
        "--sample-sheet",
        `${EAGLE}/EUR_test.fam.gz`,
        "--recombination-map",
        `${EAGLE}/tables/genetic_map_hg19_example.txt.gz`,
      ];
      const probe = `catn(size(${chromosome}.recombinationRates) > 500);`;
      const printed = convertAndRun([`${EAGLE}/EUR_test.vcf.gz`, "out.bin", "--region", "22", ...flags], {
        probe,
      });
      expect(printed).toContain("\nT\nTick 11: 379 individuals");
    },
  );
});
