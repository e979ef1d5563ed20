import { createRequire } from "node:module";
import { Worker } from "node:worker_threads";
import {
  runTask,
  type TaskName,
  type TaskReply,
  type TaskRequest,
  type TaskSettings,
} from "./worker-tasks.js";

/** Starting a thread costs about as much as working through this many bytes. */
const WARM_UP_BYTES = 16 * 2 ** 20;
/** Each thread has its own heap and codec, and one feeding thread cannot keep more of them busy. */
const MOST_WORKERS = 2;

/** One worker and the tasks that it owes an answer. It keeps the process alive only while it owes one. */
class Thread {
  readonly owed = new Map<number, { resolve(bytes: Uint8Array): void; reject(error: unknown): void }>();
  private failure?: unknown;
  // Flags of the main thread, such as --input-type, can stop a worker from starting.
  private readonly worker = new Worker(createRequire(import.meta.url).resolve("#worker"), {
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 2 },
  });

  constructor() {
    this.worker.on("message", (reply: TaskReply) => this.settle(reply));
    this.worker.on("error", (error) => this.fail(error));
    this.worker.on("exit", () => this.fail(new Error("a worker thread ended early")));
  }

  run(request: TaskRequest): Promise<Uint8Array> {
    if (this.failure) return Promise.reject(this.failure);
    return new Promise((resolve, reject) => {
      this.owed.set(request.id, { resolve, reject });
      this.worker.ref();
      this.worker.postMessage(request);
    });
  }

  stop(): Promise<unknown> {
    return this.worker.terminate();
  }

  private settle(reply: TaskReply): void {
    const task = this.owed.get(reply.id);
    this.owed.delete(reply.id);
    if (this.owed.size === 0) this.worker.unref();
    if ("bytes" in reply) task?.resolve(reply.bytes);
    else task?.reject(new Error(reply.failure));
  }

  private fail(error: unknown): void {
    this.failure ??= error;
    for (const { reject } of this.owed.values()) reject(this.failure);
    this.owed.clear();
  }
}

/** Runs named tasks on byte arrays: on this thread at first, on workers once the job proves large. Close it after use. */
export class WorkerPool {
  /** How many tasks to keep under way. */
  readonly lanes: number;
  private readonly threads: Thread[] = [];
  private mostThreads: number;
  private weight = 0;
  private serial = 0;

  constructor(threads: number, mostWorkers = MOST_WORKERS) {
    this.mostThreads = threads > 1 ? Math.min(threads, mostWorkers) : 0;
    this.lanes = this.mostThreads + 1;
  }

  get workerCount(): number {
    return this.threads.length;
  }

  /**
   * Leave `bytes` unchanged until the task is done; in shared memory they reach a worker without a copy.
   * `weight` is the number of bytes that the task works through.
   */
  run<N extends TaskName>(
    name: N,
    bytes: Uint8Array,
    settings: TaskSettings<N>,
    weight = bytes.length,
  ): Promise<Uint8Array> {
    const request = { id: this.serial++, name, bytes, settings };
    this.weight += weight;
    if (this.mostThreads === 0 || this.weight <= WARM_UP_BYTES) return runTask(request);
    const isBusy = ({ owed }: Thread) => owed.size > 0;
    if (this.threads.length < this.mostThreads && this.threads.every(isBusy)) this.threads.push(new Thread());
    return this.threads.reduce((best, next) => (next.owed.size < best.owed.size ? next : best)).run(request);
  }

  async close(): Promise<void> {
    this.mostThreads = 0;
    await Promise.all(this.threads.splice(0).map((thread) => thread.stop()));
  }
}
