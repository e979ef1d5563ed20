import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";

export const ROOT = join(import.meta.dirname, "../..");
export const CLI = join(ROOT, "dist/cli/main.js");

export const fixture = (...parts) => join(ROOT, "test/fixtures", ...parts);

/** Every state that SLiM wrote: `{ model, release, folder }`. */
export const STATES = readdirSync(fixture("states")).flatMap((model) =>
  readdirSync(fixture("states", model)).map((release) => ({
    model,
    release,
    folder: fixture("states", model, release),
  })),
);

/** A folder that lasts for the current test. Returns `path(name, content?)`, which also writes the content. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "slimbridge-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return (name = "", content = undefined) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
}

/** Runs the built command: `{ status, stdout, stderr }`. */
export const slimbridge = (args, options = {}) =>
  spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
