import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../model/errors.js";
import { CHUNK_BYTES, type Chunks, concatBytes, startsWith } from "./chunks.js";
import { systemCode } from "./system-errors.js";

/** The empty block that ends every complete BGZF file. */
export const BGZF_END = Uint8Array.from(
  Buffer.from("1f8b08040000000000ff0600424302001b0003000000000000000000", "hex"),
);

export const isGzip = (head: Uint8Array): boolean => startsWith(head, [0x1f, 0x8b]);

export const isBgzf = (head: Uint8Array): boolean =>
  isGzip(head) && (head[3] & 4) !== 0 && startsWith(head.subarray(12), "BC");

function damaged(file: string, offset: number, problem: string, cause?: unknown): InputError {
  return new InputError(problem, {
    place: { file, offset },
    remedy: "Copy or download the file again.",
    cause,
  });
}

/** Decompresses gzip of any number of members, checking CRCs and, for BGZF, the end-of-file block. */
export async function* gunzip(chunks: Chunks, file: string, blocked: boolean): Chunks {
  let tail: Uint8Array = new Uint8Array(0);
  async function* copies() {
    for await (const chunk of chunks) {
      tail = concatBytes([tail, chunk.subarray(-BGZF_END.length)]).subarray(-BGZF_END.length);
      yield new Uint8Array(chunk);
    }
  }
  const compressed = Readable.from(copies(), { highWaterMark: 1 });
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  compressed.on("error", (error) => inflater.destroy(error)).pipe(inflater);
  let offset = 0;
  try {
    for await (const chunk of inflater as AsyncIterable<Uint8Array>) {
      offset += chunk.length;
      yield chunk;
    }
  } catch (error) {
    const code = systemCode(error);
    if (code === "Z_BUF_ERROR") throw damaged(file, offset, "the gzip data is truncated", error);
    if (code?.startsWith("Z_")) throw damaged(file, offset, "the gzip data is damaged", error);
    throw error;
  } finally {
    compressed.destroy();
  }
  if (blocked && !startsWith(tail, BGZF_END)) {
    throw new InputError("the BGZF end-of-file block is missing, so the file seems truncated", {
      place: { file, offset },
      remedy: "Copy it again; if you know that it is whole, pipe it in through `gzip -dc`.",
    });
  }
}
