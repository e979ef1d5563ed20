import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { convert } from "../../src/index.js";
import { CLI, ROOT, scratch, slimbridge } from "../support/files.js";
import { onPath, runPeer } from "../support/peers.js";
import { makeVcf } from "../support/vcf.js";

const SEXES = ["M", "F", "F", "M", "M", "F", "M", "F"];

/** Three contigs with missing calls, unphased calls and indels, the last an X. */
function cohort() {
  const call = (contig, site, i) => {
    const pick = (list) => list[(7 * site + i * (site % 5) + 3 * i) % list.length];
    return contig === "chrX" && SEXES[i] === "M"
      ? pick(["0", "1", "."])
      : pick(["0/1", "0/0", "./.", "1/1", "1|0"]);
  };
  const contigs = ["chr1", "chr2", "chrX"];
  const rows = contigs.flatMap((contig) =>
    Array.from(
      { length: 40 },
      (_, site) =>
        `${contig} ${100 * site + 1} A ${site % 9 ? "G" : "AT"} ${SEXES.map((_, i) => call(contig, site, i)).join(" ")}`,
    ),
  );
  return makeVcf(rows, { meta: contigs.map((contig) => `##contig=<ID=${contig},length=5000>`) });
}

test.skipIf(!onPath("snakemake") || !onPath("tabix"))(
  "the workflow gives what single processes give",
  async () => {
    const path = scratch();
    const vcf = path("my cohort.vcf.gz");
    await convert(path("cohort.vcf", cohort()), vcf);
    runPeer("tabix", ["-p", "vcf", vcf]);
    const sheet = path("samples.csv", `sample,sex\n${SEXES.map((sex, i) => `s${i + 1},${sex}\n`).join("")}`);
    const simulateFlags = ["--ticks", "5", "--mutation-rate", "1e-5"];
    const config = {
      vcf,
      sample_sheet: sheet,
      seed: 7,
      replicates: 3,
      format: "bin",
      slimbridge: `"${process.execPath}" "${CLI}"`,
      simulate_flags: simulateFlags.join(" "),
    };
    const args = [
      "--snakefile",
      join(ROOT, "workflow/Snakefile"),
      "--configfile",
      path("config.json", JSON.stringify(config)),
      "--cores",
      "2",
    ];
    runPeer("snakemake", args, { cwd: path(), env: { ...process.env, XDG_CACHE_HOME: path("cache") } });

    await convert(vcf, path("whole.bin"), {
      sampleSheet: sheet,
      seed: 7,
      writeSampleSheet: path("whole.csv"),
    });
    expect(readFileSync(path("results/founders.bin"))).toEqual(readFileSync(path("whole.bin")));
    expect(readFileSync(path("results/founders.csv"), "utf8")).toBe(readFileSync(path("whole.csv"), "utf8"));

    const rows = readFileSync(path("results/summary.csv"), "utf8").trim().split("\n").slice(1);
    const seeds = [...new Set(rows.map((row) => row.split(",")[1]))];
    expect(seeds).toHaveLength(3);
    const states = seeds.map((seed, k) => {
      expect(
        slimbridge(["simulate", path("whole.bin"), path("single.bin"), "--seed", seed, ...simulateFlags])
          .status,
      ).toBe(0);
      expect(readFileSync(path(`results/replicates/${k + 1}.bin`))).toEqual(readFileSync(path("single.bin")));
      return readFileSync(path("single.bin"), "hex");
    });
    expect(new Set(states).size).toBe(3);
  },
);
