import { cpSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { runPeer } from "../support/peers.js";

// These install from the registry, so they run in CI, or where CI is set.

const PROGRAM = `
import { convertToBytes, InputError, type Report, slimBlock, slimScript } from "slimbridge";
import { createSimulation, SpatialMap } from "slimbridge/sim";
import { loadTables, type TableCollection } from "slimbridge/tskit";

const { bytes, report }: { bytes: Uint8Array; report: Report } = await convertToBytes("cohort.vcf", { to: "trees" });
const tables: TableCollection = await loadTables(bytes);
const map = new SpatialMap({ spatiality: "x", gridSize: [2], values: [0, 1] });
const script: string = slimScript(slimBlock(1, "late()", "sim.outputFull();")).toString();
// @ts-expect-error The types are real, not any.
const wrong = () => convertToBytes("cohort.vcf", { to: "docx" });
console.log(tables.individuals.length, report.outputs[0]?.individuals, map.gridValues().length, script.length > 0);
export const used = [InputError, createSimulation, wrong];
`;

// Large enough that compression moves to worker threads.
const WORKERS = `
import { convertToBytes } from "slimbridge";
let workers = 0;
process.on("worker", () => workers++);
const names = Array.from({ length: 2000 }, (_, i) => "s" + i).join("\\t");
const rows = Array.from({ length: 8000 }, (_, i) => "1\\t" + (i + 1) + "\\t.\\tA\\tG\\t.\\t.\\t.\\tGT" + "\\t0|1".repeat(2000) + "\\n");
const vcf = Buffer.from("#CHROM\\tPOS\\tID\\tREF\\tALT\\tQUAL\\tFILTER\\tINFO\\tFORMAT\\t" + names + "\\n" + rows.join(""));
const { report } = await convertToBytes(vcf, { to: "vcz.zip", threads: 2 });
console.log(workers > 0, report.outputs[0].mutations);
`;

/** A repository of the files in the working tree, so that nothing is built in the checkout under the other tests. */
function copyOfProject(path) {
  const files = runPeer(
    "git",
    ["ls-files", "-z", "--cached", "--others", "--exclude-standard", "--", ".", ":!test"],
    { cwd: ROOT },
  );
  for (const file of files.split("\0").filter(Boolean)) cpSync(join(ROOT, file), path(`project/${file}`));
  const git = (...args) =>
    runPeer("git", ["-c", "user.name=test", "-c", "user.email=test@example.com", ...args], {
      cwd: path("project"),
    });
  git("init", "--quiet");
  git("add", "--all");
  git("commit", "--quiet", "--message", "Copy");
  return path("project");
}

const SOURCES = {
  "npm pack": (project) => {
    runPeer("npm", ["ci", "--prefer-offline", "--no-audit"], { cwd: project });
    return join(project, runPeer("npm", ["pack", "--silent"], { cwd: project }).trim().split("\n").at(-1));
  },
  "a git URL": (project) => `git+${pathToFileURL(project)}`,
};

test.skipIf(!process.env.CI).each(Object.keys(SOURCES))(
  "installed from %s, the command, the workers and the types work",
  { timeout: 600_000 },
  (source) => {
    const path = scratch();
    const spec = SOURCES[source](copyOfProject(path));
    mkdirSync(path("user"));
    const run = (program, ...args) => runPeer(program, args, { cwd: path("user") });
    path("user/package.json", '{ "type": "module" }');
    run("npm", "install", "--prefer-offline", "--no-audit", spec);
    cpSync(join(ROOT, "examples/data/cohort.vcf"), path("user/cohort.vcf"));

    run(path("user/node_modules/.bin/slimbridge"), "convert", "cohort.vcf", "founders.txt");
    expect(readFileSync(path("user/founders.txt"), "utf8")).toContain("p1 24 H");
    expect(run(process.execPath, path("user/workers.js", WORKERS))).toBe("true 8000\n");

    path("user/program.ts", PROGRAM);
    run(
      join(ROOT, "node_modules/.bin/tsc"),
      "--strict",
      "--noUncheckedIndexedAccess",
      "--module",
      "nodenext",
      "--target",
      "es2022",
      "program.ts",
    );
    expect(run(process.execPath, "program.js")).toBe("24 24 2 true\n");
  },
);
