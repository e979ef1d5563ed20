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
  for (let w = 0; w < row.length; w++) if (row[w] !== 0) count += popcount(row[w]);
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
    const top = w * 32 + 31;
    for (let word = row[w] | 0; word !== 0; word &= word - 1) into[count++] = top - Math.clz32(word & -word);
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

function swapQuadrants(tile: Int32Array, size: number, mask: number): void {
  for (let k = 0; k < 32; k = (k + size + 1) & ~size) {
    const low = tile[k];
    const high = tile[k + size];
    const differing = ((low >>> size) ^ high) & mask;
    tile[k] = low ^ (differing << size);
    tile[k + size] = high ^ differing;
  }
}

/**
 * Transposes `rowCount` rows of `words` words. Column c becomes row c of `target`, whose rows are
 * `wordsFor(rowCount)` words long. `target` must be zeroed and hold `32 * words` rows.
 */
export function transposeBits(
  source: Uint32Array,
  rowCount: number,
  words: number,
  target: Uint32Array,
): void {
  const targetWords = wordsFor(rowCount);
  const tile = new Int32Array(32);
  for (let group = 0; group < targetWords; group++) {
    const height = Math.min(32, rowCount - group * 32);
    for (let w = 0; w < words; w++) {
      let any = 0;
      for (let r = 0, from = group * 32 * words + w; r < height; r++, from += words) {
        const word = source[from] | 0;
        tile[r] = word;
        any |= word;
      }
      if (any === 0) continue;
      if (height < 32) tile.fill(0, height);
      swapQuadrants(tile, 16, 0x0000ffff);
      swapQuadrants(tile, 8, 0x00ff00ff);
      swapQuadrants(tile, 4, 0x0f0f0f0f);
      swapQuadrants(tile, 2, 0x33333333);
      swapQuadrants(tile, 1, 0x55555555);
      for (let c = 0, to = w * 32 * targetWords + group; c < 32; c++, to += targetWords) target[to] = tile[c];
    }
  }
}
