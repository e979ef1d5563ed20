// The program of each thread of a `WorkerPool`.
import { parentPort } from "node:worker_threads";
import { runTask, type TaskReply, type TaskRequest } from "./worker-tasks.js";

parentPort?.on("message", async (request: TaskRequest) => {
  const { id } = request;
  try {
    const bytes = await runTask(request);
    parentPort?.postMessage({ id, bytes } satisfies TaskReply, [bytes.buffer as ArrayBuffer]);
  } catch (error) {
    parentPort?.postMessage({ id, failure: String(error) } satisfies TaskReply);
  }
});
