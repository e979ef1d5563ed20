// A bit row is a run of 32-bit words; bit k is bit (k mod 32) of word floor(k / 32). Spare bits are zero.

export const wordsFor = (bits: number): number => Math.ceil(bits / 32);

export const getBit = (row: Uint32Array, bit: number): number => (row[bit >>> 5] >>> (bit & 31)) & 1;

export function setBit(row: Uint32Array, bit: number): void {
  row[bit >>> 5] |= 1 << (bit & 31);
}

export function clearBit(row: Uint32Array, bit: number): void {
  row[bit >>> 5] &= ~(1 << (bit & 31));
}

/** A view of one row among several laid end to end. */
export const rowOf = (rows: Uint32Array, words: number, row: number): Uint32Array =>
  rows.subarray(row * words, (row + 1) * words);

export function popcount(word: number): number {
  const pairs = (word | 0) - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countBits(row: Uint32Array): number {
  let count = 0;
  for (let w = 0; w < row.length; w++) count += popcount(row[w] | 0);
  return count;
}

export function hasBits(row: Uint32Array): boolean {
  for (let w = 0; w < row.length; w++) if (row[w] !== 0) return true;
  return false;
}

/** Writes the numbers of the set bits into `into`, ascending, and returns how many there are. */
export function listBits(row: Uint32Array, into: Int32Array | Uint16Array): number {
  let count = 0;
  for (let w = 0; w < row.length; w++) {
    const top = (w << 5) | 31;
    for (let word = row[w] | 0; word !== 0; count = (count + 1) | 0) {
      const lowest = word & ((0 - word) | 0);
      into[count] = top - Math.clz32(lowest);
      word ^= lowest;
    }
  }
  return count;
}

export function forEachBit(row: Uint32Array, visit: (bit: number) => void): void {
  for (let w = 0; w < row.length; w++) {
    for (let word = row[w] | 0; word !== 0; word &= word - 1) visit(w * 32 + 31 - Math.clz32(word & -word));
  }
}

export function rowOfOnes(bits: number): Uint32Array {
  const row = new Uint32Array(wordsFor(bits)).fill(0xffffffff);
  if (bits % 32 !== 0) row[row.length - 1] = 2 ** (bits % 32) - 1;
  return row;
}

// A tile of 32 by 32 bits is transposed by swapping the off-diagonal quarters of ever smaller squares. The
// swaps are written out so that each word passes through memory twice, not five times.

const tile = new Int32Array(32);

/** Loads 32 words that lie `step` apart, and makes the swaps of size 16 and 8. Returns false if all are zero. */
function loadTile(source: Uint32Array, from: number, step: number): boolean {
  let any = 0;
  for (let r = 0, at = from; r < 8; r++, at += step) {
    const a = source[at] | 0;
    const b = source[at + 8 * step] | 0;
    const c = source[at + 16 * step] | 0;
    const d = source[at + 24 * step] | 0;
    any |= a | b | c | d;
    const ac = (a & 0xffff) | (c << 16);
    const bd = (b & 0xffff) | (d << 16);
    const ca = (a >>> 16) | (c & ~0xffff);
    const db = (b >>> 16) | (d & ~0xffff);
    const low = ((ac >>> 8) ^ bd) & 0x00ff00ff;
    const high = ((ca >>> 8) ^ db) & 0x00ff00ff;
    tile[r] = ac ^ (low << 8);
    tile[r + 8] = bd ^ low;
    tile[r + 16] = ca ^ (high << 8);
    tile[r + 24] = db ^ high;
  }
  return any !== 0;
}

/** Makes the swaps of size 2 and 1 among four words, and stores them `step` apart. */
function storeFour(
  a: number,
  b: number,
  c: number,
  d: number,
  target: Uint32Array,
  to: number,
  step: number,
): void {
  const ac = ((a >>> 2) ^ c) & 0x33333333;
  const bd = ((b >>> 2) ^ d) & 0x33333333;
  const first = a ^ (ac << 2);
  const second = b ^ (bd << 2);
  const low = ((first >>> 1) ^ second) & 0x55555555;
  const high = (((c ^ ac) >>> 1) ^ d ^ bd) & 0x55555555;
  target[to] = first ^ (low << 1);
  target[to + step] = second ^ low;
  target[to + 2 * step] = c ^ ac ^ (high << 1);
  target[to + 3 * step] = d ^ bd ^ high;
}

/** Makes the remaining swaps, and stores the 32 words `step` apart. */
function storeTile(target: Uint32Array, to: number, step: number): void {
  for (let r = 0, at = to; r < 32; r += 8, at += 8 * step) {
    const a = ((tile[r] >>> 4) ^ tile[r + 4]) & 0x0f0f0f0f;
    const b = ((tile[r + 1] >>> 4) ^ tile[r + 5]) & 0x0f0f0f0f;
    const c = ((tile[r + 2] >>> 4) ^ tile[r + 6]) & 0x0f0f0f0f;
    const d = ((tile[r + 3] >>> 4) ^ tile[r + 7]) & 0x0f0f0f0f;
    const e = tile[r + 4] ^ a;
    const f = tile[r + 5] ^ b;
    const g = tile[r + 6] ^ c;
    const h = tile[r + 7] ^ d;
    storeFour(
      tile[r] ^ (a << 4),
      tile[r + 1] ^ (b << 4),
      tile[r + 2] ^ (c << 4),
      tile[r + 3] ^ (d << 4),
      target,
      at,
      step,
    );
    storeFour(e, f, g, h, target, at + 4 * step, step);
  }
}

/** Tiles are taken this many abreast, a cache line's worth, so that both matrices stay in the cache. */
const STRIP_WORDS = 16;

/**
 * Transposes `rowCount` rows of `words` words. Column c becomes row c of `target`, whose rows start
 * `step` words apart. `target` must be zeroed and hold `32 * words` rows.
 */
export function transposeBits(
  source: Uint32Array,
  rowCount: number,
  words: number,
  target: Uint32Array,
  step = wordsFor(rowCount),
): void {
  const targetWords = wordsFor(rowCount);
  const whole = rowCount >>> 5;
  const padded = new Uint32Array(whole < targetWords ? 32 * words : 0);
  padded.set(source.subarray(32 * whole * words, rowCount * words));
  for (let first = 0; first < words; first += STRIP_WORDS) {
    const end = Math.min(words, first + STRIP_WORDS);
    for (let group = 0; group < targetWords; group++) {
      const rows = group < whole ? source : padded;
      const from = group < whole ? 32 * group * words : 0;
      for (let w = first; w < end; w++)
        if (loadTile(rows, from + w, words)) storeTile(target, 32 * w * step + group, step);
    }
  }
}
