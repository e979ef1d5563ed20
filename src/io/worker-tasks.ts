import { packBlocks } from "./bgzf-blocks.js";

export interface BloscSettings {
  cname: "zstd";
  clevel: number;
  /** 0 none, 1 by byte, 2 by bit. */
  shuffle: 0 | 1 | 2;
  blocksize: number;
}

const blosc = async (settings?: BloscSettings) =>
  (await import("numcodecs/blosc")).default.fromConfig({ id: "blosc", ...settings });

/** What a `WorkerPool` can run. A task only reads its input, and its result has a buffer of its own. */
const TASKS = {
  bgzf: async (bytes: Uint8Array, _settings: undefined) => packBlocks(bytes),
  bloscEncode: async (bytes: Uint8Array, settings: BloscSettings) => (await blosc(settings)).encode(bytes),
  bloscDecode: async (bytes: Uint8Array, _settings: undefined) => (await blosc()).decode(bytes),
};

export type TaskName = keyof typeof TASKS;
export type TaskSettings<N extends TaskName> = Parameters<(typeof TASKS)[N]>[1];

export interface TaskRequest {
  id: number;
  name: TaskName;
  bytes: Uint8Array;
  settings: unknown;
}

export type TaskReply = { id: number; bytes: Uint8Array } | { id: number; failure: string };

export const runTask = ({ name, bytes, settings }: TaskRequest): Promise<Uint8Array> =>
  TASKS[name](bytes, settings as never);
