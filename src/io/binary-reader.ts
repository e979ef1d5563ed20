import { InputError, type Place } from "../model/errors.js";
import { type Chunks, viewOf } from "./chunks.js";

/**
 * Reads little-endian fields from a stream. Make sure of the bytes first, with
 * `if (!input.has(n)) await input.need(n, "what")`, then take them. The buffer grows only with bytes that
 * have arrived, so a false count cannot cause a large allocation.
 */
export class BinaryReader {
  private bytes = new Uint8Array(0);
  private view = viewOf(this.bytes);
  private at = 0;
  private end = 0;
  /** The offset of `bytes[0]` in the stream. */
  private base = 0;
  private readonly iterator: AsyncIterator<Uint8Array>;

  constructor(
    chunks: Chunks,
    readonly file: string,
  ) {
    this.iterator = chunks[Symbol.asyncIterator]();
  }

  get place(): Place {
    return { file: this.file, offset: this.base + this.at };
  }

  has(count: number): boolean {
    return this.end - this.at >= count;
  }

  /** Returns false if the stream ends before `count` more bytes. */
  async fill(count: number): Promise<boolean> {
    while (!this.has(count)) {
      const next = await this.iterator.next();
      if (next.done) return false;
      this.makeRoom(next.value.length);
      this.bytes.set(next.value, this.end);
      this.end += next.value.length;
    }
    return true;
  }

  async need(count: number, what: string): Promise<void> {
    if (await this.fill(count)) return;
    throw new InputError(`the file is truncated: it ends in ${what}`, {
      place: { file: this.file, offset: this.base + this.end },
      remedy: "Copy or write it again.",
    });
  }

  /** A view that is valid until the next `fill` or `need`. */
  take(count: number): Uint8Array {
    return this.bytes.subarray(this.at, this.advance(count) + count);
  }

  peekU32(): number {
    return this.view.getUint32(this.at, true);
  }

  i8(): number {
    return this.view.getInt8(this.advance(1));
  }

  u8(): number {
    return this.view.getUint8(this.advance(1));
  }

  i32(): number {
    return this.view.getInt32(this.advance(4), true);
  }

  u32(): number {
    return this.view.getUint32(this.advance(4), true);
  }

  i64(): bigint {
    return this.view.getBigInt64(this.advance(8), true);
  }

  /** A 64-bit integer as a number, which is exact up to 2^53. */
  i64AsNumber(): number {
    return this.u32() + this.i32() * 2 ** 32;
  }

  f32(): number {
    return this.view.getFloat32(this.advance(4), true);
  }

  f64(): number {
    return this.view.getFloat64(this.advance(8), true);
  }

  error(problem: string, remedy = "The file is damaged; copy or write it again."): InputError {
    return new InputError(problem, { place: this.place, remedy });
  }

  private advance(count: number): number {
    this.at += count;
    return this.at - count;
  }

  private makeRoom(count: number): void {
    if (this.end + count <= this.bytes.length) return;
    const unread = this.bytes.subarray(this.at, this.end);
    if (unread.length + count > this.bytes.length) {
      this.bytes = new Uint8Array(2 * unread.length + count);
      this.view = viewOf(this.bytes);
    }
    this.bytes.set(unread);
    this.base += this.at;
    this.at = 0;
    this.end = unread.length;
  }
}
