import { inflation } from "#platform";
import { InputError } from "../model/errors.js";
import {
  type Blocks,
  frameBlocks,
  inflateBlocks,
  isBgzf,
  isGzip,
  MOST_BLOCK_BYTES,
  TRAILER_BYTES,
} from "./bgzf-format.js";
import { CHUNK_BYTES, type Chunks, concatBytes, inBackground, viewOf } from "./chunks.js";
import type { Inflater } from "./common/platform.js";

const DEFLATE = 8;
const FLAGS = { headCrc: 2, extra: 4, name: 8, comment: 16, unknown: 0xe0 };
/** Deflate expands up to a thousandfold, so this bounds the memory that one step takes. */
const STEP_BYTES = 2 ** 16;
/** Batches of blocks that are being inflated while the caller works on one. */
const BATCHES_AHEAD = 2;
const BATCH_BYTES = inflation.reuse?.mostBytes ?? CHUNK_BYTES;

class GzipReader {
  /** Compressed bytes that have arrived and are not used yet. They are never overwritten. */
  private unread: Uint8Array = new Uint8Array(0);
  /** How much content has been given out. */
  private offset = 0;
  private trustsBlockLengths = true;
  private isAllBgzf = true;
  private lastMemberSize = 0;

  constructor(
    private readonly input: AsyncIterator<Uint8Array>,
    private readonly file: string,
  ) {}

  async *read(): Chunks {
    for (;;) {
      if (this.trustsBlockLengths) yield* this.blocks();
      if (!(await this.fill(2)) || !isGzip(this.unread)) break;
      yield* this.member();
    }
    // Like gzip, we let zeros pad the end of a file, and nothing else.
    while (await this.fill(1)) {
      if (this.take(this.unread.length).some((byte) => byte !== 0))
        throw this.error("the gzip data is damaged, or is followed by something else");
    }
    if (this.isAllBgzf && this.lastMemberSize > 0) {
      throw new InputError("the BGZF end-of-file block is missing, so the file seems truncated", {
        place: { file: this.file, offset: this.offset },
        remedy: "Copy it again; if you know that it is whole, pipe it in through `gzip -dc`.",
      });
    }
  }

  /** The quick way, for as long as whole BGZF blocks follow. */
  private async *blocks(): Chunks {
    const running: { blocks: Blocks; content: Promise<Uint8Array> }[] = [];
    for (let previous: Uint8Array | undefined; ; ) {
      while (running.length <= BATCHES_AHEAD) {
        const blocks = await this.takeBlocks(running.length === 0);
        if (!blocks) break;
        running.push({ blocks, content: inBackground(inflateBlocks(blocks)) });
      }
      if (running.length === 0) return;
      const content = await running[0].content.catch(() => undefined);
      if (!content) break;
      this.lastMemberSize = running.shift()?.blocks.contents.at(-1)?.size ?? 0;
      yield* this.give([content]);
      if (content.length === 0) continue;
      // One batch behind, since a reader may look at the last chunk again when no other follows.
      if (previous) inflation.reuse?.free(previous);
      previous = content;
    }
    // Member by member, the fault and its place will show, or else only the blocks' stated lengths were wrong.
    this.unread = concatBytes([...running.map(({ blocks }) => blocks.bytes), this.unread]);
    this.trustsBlockLengths = false;
  }

  /** Waits for more input only if `mayWait`, so that a slow pipe does not hold back what has arrived. */
  private async takeBlocks(mayWait: boolean): Promise<Blocks | undefined> {
    for (;;) {
      const blocks = frameBlocks(this.unread, BATCH_BYTES);
      if (this.take(blocks.bytes.length).length > 0) return blocks;
      const { length } = this.unread;
      if (!mayWait || length >= MOST_BLOCK_BYTES || !(await this.fill(length + 1))) return undefined;
    }
  }

  private async *member(): Chunks {
    await this.skipHead();
    const inflater = inflation.createInflater();
    let crc = 0;
    let size = 0;
    // A block's content waits for its CRC, since a reader of one region may stop before the error would come.
    const held: Uint8Array[] = [];
    try {
      for (let step = this.step(inflater), hasEnded = false; !hasEnded; ) {
        const { output, rest } = await step;
        hasEnded = rest !== undefined;
        // With input at hand, the next step runs while the caller works on this one.
        const ahead = !hasEnded && this.unread.length > 0 ? inBackground(this.step(inflater)) : undefined;
        for (const content of output) {
          crc = inflation.crc32(content, crc);
          size += content.length;
          held.push(content);
        }
        if (size > CHUNK_BYTES) yield* this.give(held);
        if (!hasEnded) step = ahead ?? this.step(inflater);
      }
    } finally {
      inflater.close();
    }
    const trailer = viewOf(await this.field(TRAILER_BYTES));
    if (trailer.getUint32(0, true) !== crc || trailer.getUint32(4, true) !== size % 2 ** 32)
      throw this.error("the gzip data is damaged: its checksum is wrong");
    this.lastMemberSize = size;
    yield* this.give(held);
  }

  private async step(inflater: Inflater): ReturnType<Inflater["push"]> {
    await this.need(1);
    const before = this.unread;
    const input = this.take(STEP_BYTES);
    const result = await inflater.push(input).catch((cause) => {
      throw this.error("the gzip data is damaged", cause);
    });
    if (result.rest) this.unread = before.subarray(input.length - result.rest.length);
    return result;
  }

  private *give(parts: Uint8Array[]): Generator<Uint8Array> {
    for (const content of parts.splice(0)) {
      this.offset += content.length;
      if (content.length > 0) yield content;
    }
  }

  /** RFC 1952, section 2.3. */
  private async skipHead(): Promise<void> {
    await this.need(14);
    this.isAllBgzf &&= isBgzf(this.unread);
    const [, , method, flags] = this.take(10);
    if (method !== DEFLATE || flags & FLAGS.unknown) throw this.error("the gzip data is damaged");
    if (flags & FLAGS.extra) await this.field(viewOf(await this.field(2)).getUint16(0, true));
    if (flags & FLAGS.name) await this.skipText();
    if (flags & FLAGS.comment) await this.skipText();
    if (flags & FLAGS.headCrc) await this.field(2);
  }

  private async skipText(): Promise<void> {
    while (!this.unread.includes(0)) {
      this.take(this.unread.length);
      await this.need(1);
    }
    this.take(this.unread.indexOf(0) + 1);
  }

  private take(most: number): Uint8Array {
    const taken = this.unread.subarray(0, most);
    this.unread = this.unread.subarray(most);
    return taken;
  }

  private async field(count: number): Promise<Uint8Array> {
    await this.need(count);
    return this.take(count);
  }

  private async need(count: number): Promise<void> {
    if (!(await this.fill(count))) throw this.error("the gzip data is truncated");
  }

  private async fill(count: number): Promise<boolean> {
    while (this.unread.length < count) {
      const next = await this.input.next();
      if (next.done) return false;
      this.unread = concatBytes([this.unread, next.value]);
    }
    return true;
  }

  private error(problem: string, cause?: unknown): InputError {
    const place = { file: this.file, offset: this.offset };
    return new InputError(problem, { place, remedy: "Copy or download the file again.", cause });
  }
}

/** Decompresses any series of gzip members and BGZF blocks, checking every CRC and that a BGZF file has its end. */
export async function* gunzip(chunks: Chunks, file: string): Chunks {
  const input = chunks[Symbol.asyncIterator]();
  try {
    yield* new GzipReader(input, file).read();
  } finally {
    await input.return?.();
  }
}
