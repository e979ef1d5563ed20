import fc from "fast-check";
import { expect, test } from "vitest";
import { Transpose } from "../../src/io/transpose.js";
import { getBit, rowOf, setBit, wordsFor } from "../../src/model/bits.js";

function packed(rowCount, columnCount, bitAt) {
  const words = wordsFor(columnCount);
  const rows = new Uint32Array(rowCount * words);
  for (let r = 0; r < rowCount; r++) {
    const row = rowOf(rows, words, r);
    for (let c = 0; c < columnCount; c++) if (bitAt(r, c)) setBit(row, c);
  }
  return rows;
}

test("equals the bit-by-bit transpose, in memory and on disk", () => {
  const size = fc.integer({ min: 0, max: 140 });
  const property = fc.property(
    size,
    size,
    fc.integer({ min: 1, max: 300 }),
    fc.constantFrom(0, 2 ** 30),
    fc.boolean(),
    (height, width, rarity, memory, isForetold) => {
      const bitAt = (r, c) => (Math.imul(r * 331 + c + 1, 0x9e3779b1) >>> 12) % rarity === 0;
      const transpose = new Transpose(width, memory, isForetold ? height : 0);
      transpose.append(packed(height, width, bitAt), height);
      expect(transpose.columns(0, width)).toEqual(packed(width, height, (c, r) => bitAt(r, c)));
      transpose.close();
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each([
  [0, 0],
  [10 * 2 ** 20, 0],
  [10 * 2 ** 20, 1100],
  [2 ** 30, 0],
  [2 ** 30, 1100],
])("joins several bands with %i bytes of memory and %i rows foretold", (memory, finalRows) => {
  const [height, width] = [1100, 100_001];
  const transpose = new Transpose(width, memory, finalRows);
  const wordAt = (r, w) => (r % 400 < 200 || w % 97 === 0 ? Math.imul(r * 4099 + w + 1, 0x9e3779b1) : 0);
  for (let r = 0; r < height; r++) {
    const row = new Uint32Array(wordsFor(width));
    for (let w = 0; w < row.length; w++) row[w] = wordAt(r, w);
    row[row.length - 1] &= 1;
    transpose.append(row);
  }
  for (const c of [0, 31, 32, 3104, 50_000, 100_000, 7]) {
    const column = transpose.column(c);
    const bits = (bitAt) => Array.from({ length: height }, (_, r) => bitAt(r)).join("");
    expect(bits((r) => getBit(column, r))).toBe(bits((r) => (wordAt(r, c >>> 5) >>> (c & 31)) & 1));
  }
  expect(transpose.heldBytes).toBeLessThanOrEqual(memory);
  transpose.close();
});

test.each([
  [0, 0],
  [2 ** 30, 0],
  [2 ** 30, 35],
])(
  "takes rows of millions of bits in strips, with %i bytes of memory and %i rows foretold",
  (memory, finalRows) => {
    const [height, words] = [35, 2 ** 16 + 100];
    const transpose = new Transpose(32 * words, memory, finalRows);
    const wordAt = (r, w) => Math.imul(r * 99_991 + w + 1, 0x9e3779b1);
    for (let r = 0; r < height; r++) transpose.append(new Uint32Array(words).map((_, w) => wordAt(r, w)));
    for (const first of [0, 499_990, 2 ** 21 - 20, 32 * words - 40]) {
      const bitAt = (c, r) => (wordAt(r, (first + c) >>> 5) >>> ((first + c) & 31)) & 1;
      expect(transpose.columns(first, 40)).toEqual(packed(40, height, bitAt));
    }
    transpose.close();
  },
);
