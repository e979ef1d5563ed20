import { promisify } from "node:util";
import { crc32, deflateRaw } from "node:zlib";
import type { Job } from "../model/job.js";
import type { Sink } from "./byte-writer.js";
import { concatBytes, inBackground, viewOf } from "./chunks.js";
import { BGZF_END } from "./gunzip.js";

/** The most that bgzip puts in a block, so that even data that does not shrink fits in 64 KiB. */
const BLOCK_BYTES = 0xff00;
const HEAD_BYTES = 18;

async function compressBlock(data: Uint8Array): Promise<Uint8Array> {
  const packed = await promisify(deflateRaw)(data, { level: 4, chunkSize: 2 ** 16 });
  const block = new Uint8Array(HEAD_BYTES + packed.length + 8);
  block.set(BGZF_END.subarray(0, HEAD_BYTES));
  block.set(packed, HEAD_BYTES);
  const view = viewOf(block);
  view.setUint16(16, block.length - 1, true);
  view.setUint32(block.length - 8, crc32(data), true);
  view.setUint32(block.length - 4, data.length, true);
  return block;
}

/** Compresses into BGZF. Blocks are cut by size alone, so the bytes do not depend on the threads. */
export class BgzfWriter implements Sink {
  private block = new Uint8Array(BLOCK_BYTES);
  private filled = 0;
  private readonly running: Promise<Uint8Array>[] = [];

  constructor(
    private readonly sink: Sink,
    private readonly job: Job,
  ) {}

  async write(bytes: Uint8Array): Promise<void> {
    const done: Uint8Array[] = [];
    for (let at = 0; at < bytes.length; ) {
      const part = bytes.subarray(at, at + BLOCK_BYTES - this.filled);
      this.block.set(part, this.filled);
      this.filled += part.length;
      at += part.length;
      if (this.filled === BLOCK_BYTES) this.closeBlock();
      if (this.running.length >= 4 * this.job.threads)
        done.push(...(await Promise.all(this.running.splice(0, 1))));
    }
    await this.sink.write(concatBytes(done));
  }

  async finish(): Promise<void> {
    if (this.filled > 0) this.closeBlock();
    await this.sink.write(concatBytes([...(await Promise.all(this.running.splice(0))), BGZF_END]));
  }

  private closeBlock(): void {
    this.running.push(inBackground(compressBlock(this.block.subarray(0, this.filled))));
    this.block = new Uint8Array(BLOCK_BYTES);
    this.filled = 0;
  }
}
