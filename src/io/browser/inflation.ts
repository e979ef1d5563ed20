// The browser's own DecompressionStream does not tell where a stream ended, and refuses a second gzip member.
import { Gunzip, Inflate, Unzlib } from "fflate";
import { concatBytes, viewOf } from "../common/bytes.js";
import type { Inflater, Inflation } from "../common/platform.js";
import { adler32, crc32 } from "./checksums.js";

const STEP_BYTES = 2 ** 16;

/** What fflate keeps to itself about the end of a stream. */
interface Progress {
  /** Whether the last block has begun, its codes until it ends, and how many bits of the input below are used. */
  s: { f?: number; l?: unknown; p?: number };
  /** The input that is left. */
  p: Uint8Array;
}

function createInflater(): Inflater {
  const output: Uint8Array[] = [];
  const stream = new Inflate((part) => output.push(part));
  return {
    async push(bytes) {
      stream.push(bytes);
      const { s: state, p: left } = stream as unknown as Progress;
      const rest = state.f && !state.l ? left.subarray(state.p ? 1 : 0) : undefined;
      return { output: output.splice(0), rest };
    },
    close() {},
  };
}

function inflate(bytes: Uint8Array, wrapping: "raw" | "zlib" | "gzip", most: number): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  const Stream = { raw: Inflate, zlib: Unzlib, gzip: Gunzip }[wrapping];
  const stream = new Stream((part: Uint8Array) => {
    parts.push(part);
    size += part.length;
    if (size > most) throw new Error(`it holds more than ${most} bytes`);
  });
  for (let at = 0; at < bytes.length; at += STEP_BYTES)
    stream.push(bytes.subarray(at, at + STEP_BYTES), at + STEP_BYTES >= bytes.length);
  const content = concatBytes(parts);
  // fflate checks neither sum.
  const view = viewOf(bytes);
  if (wrapping === "zlib" && view.getUint32(bytes.length - 4) !== adler32(content))
    throw new Error("incorrect data check");
  if (wrapping === "gzip" && view.getUint32(bytes.length - 8, true) !== crc32(content))
    throw new Error("incorrect data check");
  return content;
}

function free({ buffer }: Uint8Array): void {
  (buffer as { transfer?(length: number): unknown }).transfer?.(0);
}

// A browser reuses only buffers of under a megabyte.
export const inflation: Inflation = { crc32, inflate, createInflater, reuse: { free, mostBytes: 2 ** 19 } };
