import type { Progress } from "../src/index.js";
import { ProgressBar } from "./progress.js";

const SIGNALS = { SIGINT: 130, SIGTERM: 143, SIGHUP: 129 } as const;

/** Thrown after a signal, once the job has cleaned up. */
export class Interrupted extends Error {
  constructor(readonly status: number) {
    super("interrupted");
  }
}

export interface Controls {
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}

/** Runs a job with a progress bar. Ctrl-C stops it in good order; a second one stops it at once. */
export async function run<T>(
  job: (controls: Controls, say: (line: string) => void) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  for (const [name, status] of Object.entries(SIGNALS))
    process.once(name, () => controller.abort(new Interrupted(status)));
  const bar = new ProgressBar();
  try {
    return await job({ signal: controller.signal, onProgress: bar.update }, (line) => bar.say(line));
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    bar.close();
  }
}
