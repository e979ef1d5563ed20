import { rowOf, transposeBits, wordsFor } from "../model/bits.js";
import { withRoom } from "../model/grow.js";
import { bytesOf } from "./chunks.js";
import { SpillBuffer } from "./spill-buffer.js";

/** Not a power of two, which would make the columns of a band compete for the same lines of the cache. */
const BAND_BYTES = 4_000_000;
/** Longer rows wait on disk, and are transposed in strips of this many words. */
const STRIP_WORDS = 2 ** 16;
const MOST_BATCH_BYTES = 64 * 2 ** 20;
/** Well within the length that one array may have. */
const MOST_WHOLE_WORDS = 2 ** 28;

/** A run of input rows, already transposed: `words` words for each column, in memory or at `offset` on disk. */
interface Band {
  words: number;
  columns?: Uint32Array;
  offset: number;
}

/** Neighbouring columns as rows. */
interface Batch {
  first: number;
  count: number;
  rows: Uint32Array;
}

/**
 * Turns a bit matrix of any size on its side.
 * Append all rows, then read the columns. What exceeds `memory` bytes goes to disk. Close it after use.
 */
export class Transpose {
  rowCount = 0;
  /** How much of `memory` is in use. */
  heldBytes = 0;
  /** The length of an input row. */
  readonly words: number;
  private readonly bandRows: number;
  /** The part of `memory` that is kept for reading back from disk. */
  private readonly batchBytes: number;
  private readonly bands: Band[] = [];
  private readonly spilled = new SpillBuffer(0);
  private waiting = new Uint32Array(0);
  private readonly waitingOnDisk?: SpillBuffer;
  private waitingRows = 0;
  private scratch?: Uint32Array;
  private cached?: Batch;
  /** All the columns in their final shape, in place of bands. */
  private whole?: Uint32Array;

  /** With `finalRows`, exactly so many rows must come. A matrix that fits in memory then needs no second copy. */
  constructor(
    readonly columnCount: number,
    private readonly memory: number,
    private readonly finalRows = 0,
  ) {
    this.words = wordsFor(columnCount);
    this.batchBytes = Math.max(BAND_BYTES, Math.min(MOST_BATCH_BYTES, memory / 4));
    this.bandRows = 32 * Math.max(1, Math.floor(BAND_BYTES / (128 * Math.max(1, this.words))));
    if (this.words > STRIP_WORDS) this.waitingOnDisk = new SpillBuffer(0);
    const length = 32 * this.words * wordsFor(finalRows);
    if (length === 0 || length > MOST_WHOLE_WORDS || !this.fits(length)) return;
    this.whole = new Uint32Array(length);
    this.heldBytes = 4 * length;
  }

  /** Copies `count` rows laid end to end. */
  append(rows: Uint32Array, count = 1): void {
    const { words } = this;
    for (let done = 0; done < count; ) {
      const taken = Math.min(count - done, this.bandRows - this.waitingRows);
      const part = rows.subarray(done * words, (done + taken) * words);
      if (this.waitingOnDisk) this.waitingOnDisk.append(bytesOf(part));
      else {
        // Room ahead for rows that are likely to come, since long ones would be copied several times as they mount up.
        const likely = Math.min(this.bandRows, Math.max(32, this.finalRows));
        this.waiting = withRoom(this.waiting, Math.max(this.waitingRows + taken, likely) * words);
        this.waiting.set(part, this.waitingRows * words);
      }
      this.waitingRows += taken;
      this.rowCount += taken;
      done += taken;
      if (this.waitingRows === this.bandRows) this.closeBand();
    }
  }

  /** Ends the appending and frees its buffers, which matters when many transposes wait to be read. */
  seal(): void {
    if (this.waitingRows === 0 && this.waiting.length === 0) return;
    if (this.waitingRows > 0) this.closeBand();
    this.waiting = new Uint32Array(0);
    this.scratch = undefined;
  }

  /** Columns `first` up to `first + count` as rows of `wordsFor(rowCount)` words, laid end to end. They are the caller's to keep. */
  columns(first: number, count: number): Uint32Array {
    this.seal();
    const length = wordsFor(this.rowCount);
    if (this.whole) return this.whole.subarray(first * length, (first + count) * length);
    const rows = new Uint32Array(count * length);
    if (this.spilled.size === 0) this.gather(first, count, rows);
    else {
      for (let done = 0; done < count; ) {
        const batch = this.batchWith(first + done);
        const from = first + done - batch.first;
        const taken = Math.min(count - done, batch.count - from);
        rows.set(batch.rows.subarray(from * length, (from + taken) * length), done * length);
        done += taken;
      }
    }
    return rows;
  }

  /** One column as a row, valid until the next is asked for. Quick when they are asked for in ascending order. */
  column(index: number): Uint32Array {
    this.seal();
    const { first, rows } = this.whole ? { first: 0, rows: this.whole } : this.batchWith(index);
    return rowOf(rows, wordsFor(this.rowCount), index - first);
  }

  close(): void {
    this.spilled.close();
    this.waitingOnDisk?.close();
    this.bands.length = 0;
    this.scratch = undefined;
    this.cached = undefined;
    this.whole = undefined;
  }

  private batchWith(index: number): Batch {
    const { cached } = this;
    if (cached && index >= cached.first && index < cached.first + cached.count) return cached;
    const length = wordsFor(this.rowCount);
    // Large batches pay only when each band costs a read from disk.
    const bytes = this.spilled.size > 0 ? this.batchBytes : BAND_BYTES / 4;
    const room = Math.min(this.columnCount, Math.ceil(bytes / (4 * Math.max(1, length))));
    const rows = cached?.rows ?? new Uint32Array(room * length);
    this.cached = { first: index, count: Math.min(room, this.columnCount - index), rows };
    this.gather(index, this.cached.count, rows);
    return this.cached;
  }

  private gather(first: number, count: number, rows: Uint32Array): void {
    const length = wordsFor(this.rowCount);
    let at = 0;
    for (const band of this.bands) {
      const { words } = band;
      const part = this.partOf(band, first, count);
      if (words > 64) for (let c = 0; c < count; c++) rows.set(rowOf(part, words, c), c * length + at);
      else copyRuns(part, words, rows, at, length);
      at += words;
    }
  }

  private partOf({ words, columns, offset }: Band, first: number, count: number): Uint32Array {
    if (columns) return columns.subarray(first * words, (first + count) * words);
    const part = this.scratchOf(count * words);
    this.spilled.readInto(offset + 4 * first * words, bytesOf(part));
    return part;
  }

  private scratchOf(length: number): Uint32Array {
    if (!this.scratch || this.scratch.length < length) this.scratch = new Uint32Array(length);
    return this.scratch.subarray(0, length);
  }

  private fits(words: number): boolean {
    return this.heldBytes + 4 * words + this.batchBytes <= this.memory;
  }

  private closeBand(): void {
    const { whole, waitingRows } = this;
    const step = wordsFor(whole ? this.finalRows : waitingRows);
    const columns = whole ? whole.subarray((this.rowCount - waitingRows) / 32) : this.addBand(step);
    for (let first = 0; first < this.words; first += STRIP_WORDS) {
      const width = Math.min(STRIP_WORDS, this.words - first);
      const strip = columns?.subarray(32 * first * step) ?? this.scratchOf(32 * width * step).fill(0);
      transposeBits(this.waitingStrip(first, width), waitingRows, width, strip, step);
      if (!columns) this.spilled.append(bytesOf(strip));
    }
    this.waitingRows = 0;
    this.waitingOnDisk?.close();
  }

  /** Returns the band's memory, unless it must go to disk. */
  private addBand(words: number): Uint32Array | undefined {
    const length = 32 * this.words * words;
    const columns = this.fits(length) ? new Uint32Array(length) : undefined;
    this.bands.push({ words, columns, offset: this.spilled.size });
    this.heldBytes += columns?.byteLength ?? 0;
    return columns;
  }

  private waitingStrip(first: number, width: number): Uint32Array {
    if (!this.waitingOnDisk) return this.waiting;
    this.waiting = withRoom(this.waiting, this.waitingRows * width);
    for (let r = 0; r < this.waitingRows; r++)
      this.waitingOnDisk.readInto(4 * (r * this.words + first), bytesOf(rowOf(this.waiting, width, r)));
    return this.waiting;
  }
}

/** Copies each run of `words` words of `part` to `rows`, from `at` on and `step` apart. */
function copyRuns(part: Uint32Array, words: number, rows: Uint32Array, at: number, step: number): void {
  if (words === 1) for (let c = 0; c < part.length; c++) rows[at + c * step] = part[c];
  else {
    for (let from = 0, to = at; from < part.length; from += words, to += step)
      for (let w = 0; w < words; w++) rows[to + w] = part[from + w];
  }
}
