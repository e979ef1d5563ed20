import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";

const GNU_TIME = "/usr/bin/time";
const CLI = join(import.meta.dirname, "../dist/cli/main.js");

export const slimbridge = (...args) => [process.execPath, CLI, ...args];

export const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

/** Runs a command once: wall seconds, peak megabytes (where GNU time is there to tell) and what it printed. */
export function run(command) {
  const record = join(tmpdir(), `slimbridge-bench-${process.pid}`);
  const [program, ...args] = existsSync(GNU_TIME)
    ? [GNU_TIME, "-f", "%M", "-o", record, ...command]
    : command;
  const start = performance.now();
  const result = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - start) / 1000;
  const megabytes = existsSync(record) ? (Number(readFileSync(record, "utf8")) * 1024) / 1e6 : Number.NaN;
  rmSync(record, { force: true });
  if (result.status !== 0) throw new Error(`${command.join(" ")} failed:\n${result.stderr}${result.stdout}`);
  return { seconds, megabytes, stdout: result.stdout };
}

/** The median of `repeats` runs, or a single run of a slow command. Each starts without `output` in the way. */
export function measure(command, output, repeats) {
  const runs = [];
  while (runs.length < repeats && !(runs[0]?.seconds > 8)) {
    if (output) rmSync(output, { recursive: true, force: true });
    // So that no run pays for writing out the one before it.
    spawnSync("sync");
    runs.push(run(command));
  }
  return runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
}

export const seconds = (run) => `${run.seconds.toFixed(run.seconds < 10 ? 2 : 1)} s`;
export const megabytes = (run) => (Number.isNaN(run.megabytes) ? "?" : `${Math.round(run.megabytes)} MB`);

export function printTable(names, rows) {
  for (const cells of [names, names.map(() => "---"), ...rows]) console.log(`| ${cells.join(" | ")} |`);
  console.log();
}
