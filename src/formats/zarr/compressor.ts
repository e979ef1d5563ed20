import { type Take, TaskQueue } from "../../io/task-queue.js";
import { WorkerPool } from "../../io/worker-pool.js";
import type { BloscSettings } from "../../io/worker-tasks.js";
import type { Job } from "../../model/job.js";
import { encodeBlosc } from "./blosc.js";

/** Compresses chunks with Blosc, side by side. */
export class Compressor {
  readonly pool: WorkerPool;
  private readonly queue: TaskQueue;

  constructor(job: Job) {
    this.pool = new WorkerPool(job.threads);
    this.queue = new TaskQueue(this.pool, job.signal);
  }

  /** `fill` must set all `size` bytes. `take` gets the chunk during a later call or `drain`, in order. */
  async add(size: number, settings: BloscSettings, fill: (bytes: Uint8Array) => void, take: Take) {
    const bytes = await this.queue.borrow(size);
    fill(bytes);
    this.queue.add(bytes, encodeBlosc(bytes, settings, this.pool), take);
  }

  drain(): Promise<void> {
    return this.queue.drain();
  }
}
