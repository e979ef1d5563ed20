import { type FileHandle, open, stat } from "node:fs/promises";
import { InputError, UsageError } from "../model/errors.js";
import type { Job } from "../model/job.js";
import { abortable, CHUNK_BYTES, type Chunks, collect, inBackground, peek } from "./chunks.js";
import { gunzip, isBgzf, isGzip } from "./gunzip.js";
import { asInputError, reading } from "./system-errors.js";

/** A path, the bytes of a file, or a stream of them (Node and web streams both qualify). */
export type Input = string | Uint8Array | AsyncIterable<Uint8Array>;

/** An opened input. Gzip and BGZF are already undone. */
export interface Source {
  /** For messages. */
  name: string;
  /** Set for a folder or a regular file, which can be opened again. */
  path?: string;
  isFolder: boolean;
  compression?: "gzip" | "bgzf";
  /** The size of the content, where it is known without reading it. */
  size?: number;
  /** The first bytes of the content, for recognising it. */
  head: Uint8Array;
  /** The whole content. Can be read once. */
  chunks: Chunks;
  close(): Promise<void>;
}

const HEAD_BYTES = 4096;

/** Reads one chunk ahead, so that the disk works while the caller parses. */
async function* fileChunks(handle: FileHandle, size: number | undefined): Chunks {
  const length = Math.min(CHUNK_BYTES, (size ?? CHUNK_BYTES) + HEAD_BYTES);
  const buffers = [new Uint8Array(length), new Uint8Array(length)];
  let ahead = handle.read(buffers[0], 0, length, null);
  for (let turn = 1; ; turn ^= 1) {
    const { buffer, bytesRead } = await ahead;
    if (bytesRead === 0) return;
    ahead = inBackground(handle.read(buffers[turn], 0, length, null));
    yield buffer.subarray(0, bytesRead);
  }
}

async function* memoryChunks(bytes: Uint8Array): Chunks {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

async function* watched(
  iterator: AsyncIterator<unknown>,
  name: string,
  total: number | undefined,
  job: Job,
): Chunks {
  for (let done = 0; ; ) {
    const next = await abortable(iterator.next(), job.signal).catch((error) => {
      throw asInputError(error, name);
    });
    if (next.done) return;
    if (!(next.value instanceof Uint8Array)) {
      throw new UsageError("the input stream gives text or objects", {
        remedy: "Open it without an encoding.",
      });
    }
    done += next.value.length;
    job.onProgress?.({ stage: "reading", unit: "bytes", done, total });
    yield next.value;
  }
}

type Opened = Pick<Source, "name" | "path" | "size" | "chunks">;

async function unwrap(raw: Opened, job: Job, release?: () => Promise<void>): Promise<Source> {
  const iterator = raw.chunks[Symbol.asyncIterator]();
  const close = async () => {
    // Not awaited: a pipe that is still waiting for data would never answer.
    void iterator.return?.().catch(() => {});
    await release?.();
  };
  try {
    let [head, chunks] = await peek(watched(iterator, raw.name, raw.size, job), HEAD_BYTES);
    let compression: Source["compression"];
    // Twice, because downloads are sometimes compressed a second time.
    for (let layer = 0; layer < 2 && isGzip(head); layer++) {
      const blocked = isBgzf(head);
      compression = blocked && layer === 0 ? "bgzf" : "gzip";
      [head, chunks] = await peek(gunzip(chunks, raw.name, blocked), HEAD_BYTES);
    }
    return {
      ...raw,
      isFolder: false,
      compression,
      size: compression ? undefined : raw.size,
      head,
      chunks,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

async function openPath(path: string, job: Job): Promise<Source> {
  const status = await reading(path, () => stat(path));
  if (status.isDirectory()) {
    const nothing = new Uint8Array(0);
    return {
      name: path,
      path,
      isFolder: true,
      head: nothing,
      chunks: memoryChunks(nothing),
      close: async () => {},
    };
  }
  const handle = await reading(path, () => open(path));
  const file = status.isFile() ? { path, size: status.size } : { size: undefined };
  return unwrap({ name: path, ...file, chunks: fileChunks(handle, file.size) }, job, () => handle.close());
}

export function openSource(input: Input, job: Job): Promise<Source> {
  if (typeof input === "string") return openPath(input, job);
  if (input instanceof Uint8Array)
    return unwrap({ name: "input", size: input.length, chunks: memoryChunks(input) }, job);
  if (input?.[Symbol.asyncIterator]) return unwrap({ name: "input", chunks: input }, job);
  throw new UsageError("the input must be a path, a Uint8Array or a stream of bytes");
}

/** The whole content, at the start of a buffer of its own. */
export async function readAll(source: Source): Promise<Uint8Array> {
  if (source.isFolder) throw new InputError("this is a folder, not a file", { place: { file: source.name } });
  if (source.size === undefined) return collect(source.chunks);
  const whole = new Uint8Array(source.size);
  let at = 0;
  for await (const chunk of source.chunks) {
    if (at + chunk.length > whole.length) {
      throw new InputError("the file grew while it was being read", { place: { file: source.name } });
    }
    whole.set(chunk, at);
    at += chunk.length;
  }
  return whole.subarray(0, at);
}

/** Opens an input for the time of `use`. */
export async function withSource<T>(input: Input, job: Job, use: (source: Source) => Promise<T>): Promise<T> {
  const source = await openSource(input, job);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}
