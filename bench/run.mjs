// Times slimbridge beside each peer that is installed, and checks that the outputs agree.
// Usage: npm run bench -- [COHORT.trees] [--only TEXT] [--repeats N] [--chart FILE.svg]
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { convert } from "slimbridge";
import { loadTables } from "slimbridge/tskit";
import { makeCallerVcf } from "./caller-vcf.mjs";
import { drawChart } from "./chart.mjs";
import { makeCohort } from "./cohort.mjs";
import { fingerprint } from "./fingerprint.mjs";
import { listJobs, plinkImport } from "./jobs.mjs";
import { measure, megabytes, printTable, seconds } from "./measure.mjs";

const CALLER_RECORDS = 10_000;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    repeats: { type: "string", default: "5" },
    chart: { type: "string" },
  },
});
const folder = mkdtempSync(join(tmpdir(), "slimbridge-bench-"));
const path = (name) => join(folder, name);
const time = ({ command, output }) => measure(command, output, Number(flags.repeats));

async function prepare(given) {
  const trees = path("cohort.trees");
  if (given)
    writeFileSync(trees, given.endsWith(".gz") ? gunzipSync(readFileSync(given)) : readFileSync(given));
  else await makeCohort(trees, { individuals: 2500, length: 1e7 });
  const [{ individuals, mutations }] = (await convert(trees, path("cohort.vcf"))).outputs;
  await convert(trees, path("cohort.vcf.gz"));
  await convert(trees, path("cohort.bin"));
  await convert(trees, path("cohort4.bin"), { slim: 4 });
  await makeCallerVcf(path("cohort.vcf"), path("caller.vcf"), CALLER_RECORDS);
  return { trees, individuals, mutations, length: (await loadTables(trees)).sequenceLength };
}

async function allelesIn(output, { length }) {
  if (/\.vcf(\.gz)?$/.test(output)) return fingerprint(output);
  await convert(output, path("check.vcf"), output.endsWith(".ms") ? { length } : {});
  return fingerprint(path("check.vcf"));
}

/** Throws unless the file has the cohort's genotypes. */
async function checkOutput(output, cohort, expected) {
  const found = await allelesIn(output, cohort);
  let agrees = found.join() === expected.join();
  if (basename(output) === "peer.ms") {
    // tskit's MS has fewer sites and rounds their positions.
    const carriers = new Set(expected.map((allele) => allele.split(" ")[1]));
    agrees =
      found.length > 0.9 * expected.length && found.every((allele) => carriers.has(allele.split(" ")[1]));
  } else if (basename(output) === "caller.bin") {
    // Imputing and phasing change the carriers, but not the sites.
    const positions = new Set(expected.map((allele) => allele.split(" ")[0]));
    agrees =
      found.length > 0.95 * Math.min(CALLER_RECORDS, expected.length) &&
      found.every((allele) => positions.has(allele.split(" ")[0]));
  }
  if (!agrees) throw new Error(`${basename(output)} does not have the cohort's genotypes`);
}

/** Runs differ by chance, so their last figures need only be close. */
function checkSimulations(name, runs) {
  const [ours, ...peers] = runs.map(({ stdout }) =>
    Number(/(?:segregating|individuals) (\d+)/.exec(stdout)[1]),
  );
  if (peers.some((peer) => Math.abs(ours / peer - 1) > 0.1))
    throw new Error(`${name}: we found ${ours}, SLiM ${peers}`);
}

async function runJob(job, cohort, expected) {
  const runs = [];
  for (const side of [job.ours, ...job.peers]) {
    console.error(`${job.name}: ${side.name ?? "slimbridge"}`);
    const run = { ...time(side), name: side.name };
    if (!job.isSimulation && side.output) {
      run.bytes = statSync(side.output).size;
      await checkOutput(side.output, cohort, expected);
    }
    runs.push(run);
  }
  if (job.isSimulation) checkSimulations(job.name, runs);
  return { ...job, ours: runs[0], peers: runs.slice(1) };
}

function rowOf({ name, ours, peers, isSimulation }, yardstick) {
  const size = ({ bytes }) => (bytes ? `${(bytes / 1e6).toFixed(1)} MB` : "");
  const describe = (peer) =>
    `${peer.name}: ${seconds(peer)}, ${megabytes(peer)}${name.endsWith(".gz") ? `, file ${size(peer)}` : ""}`;
  const fastest = Math.min(...peers.map((peer) => peer.seconds));
  const inP = yardstick && !isSimulation ? (ours.seconds / yardstick.seconds).toFixed(2) : "";
  return [
    name,
    seconds(ours),
    megabytes(ours),
    size(ours),
    inP,
    peers.map(describe).join("; "),
    peers.length > 0 ? (ours.seconds / fastest).toFixed(2) : "",
  ];
}

try {
  const cohort = await prepare(positionals[0]);
  const expected = await fingerprint(path("cohort.vcf"));
  const command = plinkImport(path("cohort.vcf"), path("yardstick"));
  const yardstick = command && time({ command });
  const results = [];
  for (const job of listJobs(path, cohort).filter(({ name }) => name.includes(flags.only)))
    results.push(await runJob(job, cohort, expected));
  console.log(
    `${cohort.individuals} individuals, ${cohort.mutations} mutations; ${cpus().length} cores of ${cpus()[0].model}; Node ${process.version}`,
  );
  console.log(
    yardstick
      ? `P, plink2's import of the VCF: ${seconds(yardstick)}, ${megabytes(yardstick)}\n`
      : "plink2 was not found.\n",
  );
  printTable(
    ["Job", "Time", "Peak memory", "Output", "In P", "Peers", "Against the fastest peer"],
    results.map((result) => rowOf(result, yardstick)),
  );
  if (flags.chart) writeFileSync(flags.chart, drawChart(results));
} finally {
  rmSync(folder, { recursive: true });
}
