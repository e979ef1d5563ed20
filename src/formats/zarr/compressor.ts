import { breathe, inBackground } from "../../io/chunks.js";
import { WorkerPool } from "../../io/worker-pool.js";
import type { BloscSettings } from "../../io/worker-tasks.js";
import type { Job } from "../../model/job.js";
import { encodeBlosc } from "./blosc.js";

type Take = (chunk: Uint8Array) => unknown;

/** Compresses chunks side by side and hands them on in order, so that the output never depends on the threads. */
export class Compressor {
  readonly pool: WorkerPool;
  private readonly running: { buffer: SharedArrayBuffer; chunk: Promise<Uint8Array>; take: Take }[] = [];
  private readonly spare: SharedArrayBuffer[] = [];

  constructor(private readonly job: Job) {
    this.pool = new WorkerPool(job.threads);
  }

  /** `fill` must set all `size` bytes. `take` gets the chunk during a later call or `drain`. */
  async add(size: number, settings: BloscSettings, fill: (bytes: Uint8Array) => void, take: Take) {
    if (this.running.length === this.pool.lanes) await this.finishOldest();
    let buffer = this.spare.pop();
    if (!buffer || buffer.byteLength < size)
      buffer = new SharedArrayBuffer(2 ** Math.ceil(Math.log2(size + 1)));
    const bytes = new Uint8Array(buffer, 0, size);
    fill(bytes);
    this.running.push({ buffer, chunk: inBackground(encodeBlosc(bytes, settings, this.pool)), take });
  }

  async drain(): Promise<void> {
    while (this.running.length > 0) await this.finishOldest();
  }

  private async finishOldest(): Promise<void> {
    const [{ buffer, chunk, take }] = this.running.splice(0, 1);
    await take(await chunk);
    this.spare.push(buffer);
    await breathe(this.job.signal);
  }
}
