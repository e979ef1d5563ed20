import { threads } from "#platform";

let cores: number | undefined;

/** Asked once, since each of thousands of replicates has a job of its own. */
export function availableCores(): number {
  cores ??= threads.cores();
  return cores;
}
