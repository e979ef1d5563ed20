// Shows how time and memory grow with ten times the sites and with forty times the samples.
// Usage: npm run bench:scale -- [FOLDER]. It needs about 10 GB in TMPDIR. Making the cohorts takes some minutes,
// so with FOLDER they are kept there for the next run.
import { copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { makeCohort } from "./cohort.mjs";
import { measure, megabytes, printTable, seconds, slimbridge } from "./measure.mjs";

const COHORTS = [
  ["Base", { individuals: 2500, length: 1e7 }],
  ["10 x sites", { individuals: 2500, length: 1e8 }],
  ["10 x samples", { individuals: 25_000, length: 8e6 }],
  ["100,000 samples", { individuals: 100_000, length: 1.5e6 }],
];
const JOBS = [
  [".trees to VCF", "trees", "vcf"],
  ["VCF to .vcf.gz", "vcf", "vcf.gz"],
  ["VCF to .vcz", "vcf", "vcz"],
  ["VCF to binary, `--memory 64M`", "vcf", "bin", "--memory", "64M"],
  ["Binary to VCF, `--memory 64M`", "bin", "vcf", "--memory", "64M"],
];

const folder = mkdtempSync(join(tmpdir(), "slimbridge-scale-"));
const path = (extension) => join(folder, `cohort.${extension}`);
try {
  const rows = [["VCF size"], ...JOBS.map(([name]) => [name])];
  for (const [name, cohort] of COHORTS) {
    console.error(name);
    const kept = join(process.argv[2] ?? folder, `${cohort.individuals}-${cohort.length}.trees`);
    if (!existsSync(kept)) await makeCohort(kept, cohort);
    copyFileSync(kept, path("trees"));
    JOBS.forEach(([, from, to, ...flags], j) => {
      const run = measure(slimbridge("convert", path(from), path(to), ...flags), path(to), 1);
      rows[j + 1].push(`${seconds(run)}, ${megabytes(run)}`);
    });
    rows[0].push(`${(statSync(path("vcf")).size / 1e9).toFixed(2)} GB`);
  }
  printTable(["", ...COHORTS.map(([name]) => name)], rows);

  const small = join(import.meta.dirname, "../examples/data/cohort.vcf");
  const starts = ["vcf", "bin", "trees"].map((to) => [
    `A small VCF to .${to}`,
    slimbridge("convert", small, path(`small.${to}`)),
  ]);
  const times = [["`node -e 0`", [process.execPath, "-e", "0"]], ...starts].map(([name, command]) => [
    name,
    `${Math.round(1000 * measure(command, undefined, 21).seconds)} ms`,
  ]);
  printTable(["Start-up", "Time"], times);
} finally {
  rmSync(folder, { recursive: true });
}
