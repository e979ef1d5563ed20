import { rowNumbers } from "./columns.js";

/** A value for each row, never NaN. */
export type SortKey = ArrayLike<number>;

const SHORT_RUN = 24;

/** The first index from `low` up to `high` whose value is above `value`, in ascending values. */
export function firstAbove(values: ArrayLike<number>, value: number, low = 0, high = values.length): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

function insertionSort(order: Int32Array, start: number, end: number, key: SortKey): void {
  for (let i = start + 1; i < end; i++) {
    const row = order[i];
    const value = key[row];
    let to = i;
    for (; to > start && key[order[to - 1]] > value; to--) order[to] = order[to - 1];
    order[to] = row;
  }
}

/** Whole numbers from 0 that order the rows as their key does, and the largest; undefined if all are in order. */
function ranksOf(rows: Int32Array, key: SortKey): [ranks: Uint32Array, top: number] | undefined {
  const values = new Float64Array(rows.length);
  let [least, most, whole, ascending] = [Infinity, -Infinity, true, true];
  for (let i = 0; i < rows.length; i++) {
    const value = key[rows[i]];
    values[i] = value;
    if (value < most) ascending = false;
    else most = value;
    if (value < least) least = value;
    if (value !== Math.floor(value)) whole = false;
  }
  if (ascending) return undefined;
  const ranks = new Uint32Array(rows.length);
  if (whole && most - least < 2 ** 32) {
    for (let i = 0; i < ranks.length; i++) ranks[i] = values[i] - least;
    return [ranks, most - least];
  }
  const sorted = values.slice().sort();
  for (let i = 0; i < ranks.length; i++)
    ranks[i] = i > 0 && values[i] === values[i - 1] ? ranks[i - 1] : firstAbove(sorted, values[i]);
  return [ranks, ranks.length];
}

function radixSort(order: Int32Array, key: SortKey): void {
  const ranked = ranksOf(order, key);
  if (!ranked) return;
  let [ranks, top] = ranked;
  let [rows, spareRows]: Int32Array[] = [order, new Int32Array(order.length)];
  let spareRanks: Uint32Array = new Uint32Array(order.length);
  const bits = Math.min(11, 32 - Math.clz32(order.length));
  const mask = (1 << bits) - 1;
  for (let shift = 0; top > 0; shift += bits, top >>>= bits) {
    const starts = new Int32Array(mask + 2);
    for (let i = 0; i < ranks.length; i++) starts[((ranks[i] >>> shift) & mask) + 1]++;
    for (let digit = 0; digit < mask; digit++) starts[digit + 1] += starts[digit];
    for (let i = 0; i < ranks.length; i++) {
      const to = starts[(ranks[i] >>> shift) & mask]++;
      spareRows[to] = rows[i];
      spareRanks[to] = ranks[i];
    }
    [rows, spareRows, ranks, spareRanks] = [spareRows, rows, spareRanks, ranks];
  }
  if (rows !== order) order.set(rows);
}

/** Sorts part of `order` by one key. Equal rows keep their order. */
export function sortRange(order: Int32Array, start: number, end: number, key: SortKey): void {
  if (end - start <= SHORT_RUN) insertionSort(order, start, end, key);
  else radixSort(order.subarray(start, end), key);
}

function sortFromKey(
  order: Int32Array,
  start: number,
  end: number,
  keys: readonly SortKey[],
  level: number,
): void {
  const key = keys[level];
  sortRange(order, start, end, key);
  if (level + 1 === keys.length) return;
  for (let from = start, to = start; from < end; from = to) {
    for (to++; to < end && key[order[to]] === key[order[from]]; ) to++;
    if (to - from > 1) sortFromKey(order, from, to, keys, level + 1);
  }
}

/** The row numbers in ascending order of the first key, then of the second and so on, then of themselves. */
export function sortedRows(...keys: SortKey[]): Int32Array {
  const order = rowNumbers(keys[0].length);
  sortFromKey(order, 0, order.length, keys, 0);
  return order;
}
