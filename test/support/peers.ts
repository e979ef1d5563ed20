import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

/** The path of a program on PATH, or undefined. Tests that need it use `test.skipIf(!program)`. */
export const onPath = (name) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

export const SLIM = { 4: process.env.SLIM4, 5: process.env.SLIM5 };

/** The first Python that has all these modules: PEER_PYTHON, the one on PATH, or the system's. */
export const pythonWith = (...modules) =>
  [process.env.PEER_PYTHON, onPath("python3"), "/usr/bin/python3"].find(
    (python) => python && spawnSync(python, ["-c", `import ${modules.join(", ")}`]).status === 0,
  );

/** Runs a program and returns what it printed; throws with its messages if it fails. */
export function runPeer(program, args, options = {}) {
  const result = spawnSync(program, args, { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
  if (result.status === 0) return result.stdout;
  throw new Error(
    `${program} ended with ${result.status ?? result.signal}: ${result.stderr || result.stdout}${result.error ?? ""}`,
  );
}
