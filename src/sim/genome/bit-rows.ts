import { listBits, rowOf, transposeBits, wordsFor } from "../../model/bits.js";
import { withRoom } from "../../model/grow.js";
import { COLUMNS, type GenomeStore, NULL_GENOME, SELECTED, UNKNOWN } from "./genome-store.js";
import { EMPTY_LIST, ITEMS } from "./list-heap.js";

// Between a Dataset's bit rows, one for each mutation, and the store's lists.

/** Gives a mutation's bit for each target. */
export type CarriersOf = (mutation: number) => Uint32Array;

/** A column's bits, by mutation and then by target. Fresh memory for each column would cost more than filling it. */
interface Scratch {
  rows: Uint32Array;
  patterns: Uint32Array;
}

function sameRows(rows: Uint32Array, words: number, a: number, b: number): boolean {
  for (let w = 0; w < words; w++) if (rows[a * words + w] !== rows[b * words + w]) return false;
  return true;
}

function hashRow(rows: Uint32Array, words: number, row: number): number {
  let hash = 0;
  for (let w = row * words; w < (row + 1) * words; w++)
    hash = Math.imul(hash ^ (hash >>> 15) ^ rows[w], 0x2c1b3c6d);
  // Thirty bits make a small integer, which a Map holds without an object.
  return hash >>> 2;
}

/** A list for each bit of the rows. Equal lists are made once, so that haplotypes start out shared. */
function listsOfColumn(
  store: GenomeStore,
  mutations: Int32Array,
  carriersOf: CarriersOf,
  count: number,
  scratch: Scratch,
): Int32Array {
  const words = wordsFor(count);
  const patternWords = wordsFor(mutations.length);
  const size = 32 * words * patternWords;
  scratch.rows = withRoom(scratch.rows, size);
  scratch.patterns = withRoom(scratch.patterns, size).fill(0, 0, size);
  const { rows, patterns } = scratch;
  for (let i = 0; i < mutations.length; i++) rows.set(carriersOf(mutations[i]), i * words);
  transposeBits(rows, mutations.length, words, patterns);
  const items = new Int32Array(mutations.length);
  const lists = new Int32Array(count);
  const firstWithHash = new Map<number, number>();
  for (let target = 0; target < count; target++) {
    const hash = hashRow(patterns, patternWords, target);
    const twin = firstWithHash.get(hash);
    if (twin !== undefined && sameRows(patterns, patternWords, target, twin)) {
      lists[target] = lists[twin];
      continue;
    }
    firstWithHash.set(hash, target);
    const length = listBits(rowOf(patterns, patternWords, target), items);
    const start = store.lists.open(length);
    const { data } = store.lists;
    for (let i = 0; i < length; i++) data[start + i] = mutations[items[i]];
    lists[target] = store.lists.close(start + length);
  }
  return lists;
}

/** Adds mutations, given in order of position, to the haplosomes in `targets`; null ones are skipped. */
export function addBitRows(
  store: GenomeStore,
  targets: Int32Array,
  mutations: Int32Array,
  carriersOf: CarriersOf,
): void {
  const { haplosomes, lists } = store;
  const positions = store.pool.table.position;
  const isReal = (haplosome: number) => haplosomes[haplosome] !== NULL_GENOME;
  for (const haplosome of targets.filter(isReal)) {
    haplosomes[haplosome] = store.copy(haplosomes[haplosome]);
    store.genomes[haplosomes[haplosome] + SELECTED] = UNKNOWN;
  }
  const scratch = { rows: new Uint32Array(0), patterns: new Uint32Array(0) };
  const columnOf = (i: number) => store.columnOf(positions[mutations[i]]);
  for (let start = 0, end = 0; start < mutations.length; start = end) {
    const column = columnOf(start);
    while (end < mutations.length && columnOf(end) === column) end++;
    const added = listsOfColumn(store, mutations.subarray(start, end), carriersOf, targets.length, scratch);
    for (let i = 0; i < targets.length; i++) {
      if (added[i] === EMPTY_LIST || !isReal(targets[i])) continue;
      const at = haplosomes[targets[i]] + COLUMNS + column;
      store.genomes[at] = lists.merge(store.genomes[at], added[i], positions);
    }
  }
}

/** A copy of some genomes, read out as bit rows from left to right while the simulation goes on. */
export class BitRowReader {
  private readonly store: GenomeStore;
  private readonly bitRowOf: Int32Array;
  /** For each carrier, the column and the item in it that it has reached. */
  private readonly column: Int32Array;
  private readonly item: Int32Array;

  /** `carriers` has a genome or `NULL_GENOME` for each bit; `poolRows` has all their mutations, by position. */
  constructor(
    store: GenomeStore,
    private readonly carriers: Int32Array,
    poolRows: readonly number[],
  ) {
    this.store = store.clone();
    this.bitRowOf = new Int32Array(store.pool.top);
    for (const [row, mutation] of poolRows.entries()) this.bitRowOf[mutation] = row;
    this.column = new Int32Array(carriers.length);
    this.item = new Int32Array(carriers.length);
  }

  /** The next rows, which must not end between two mutations at one position. */
  read(start: number, end: number): Uint32Array {
    const { bitRowOf, carriers } = this;
    const { lists, genomes, columns } = this.store;
    const { data } = lists;
    const words = wordsFor(carriers.length);
    const rows = new Uint32Array((end - start) * words);
    for (let bit = 0; bit < carriers.length; bit++) {
      if (carriers[bit] === NULL_GENOME) continue;
      let column = this.column[bit];
      let item = this.item[bit];
      for (; column < columns; column++, item = 0) {
        const list = genomes[carriers[bit] + COLUMNS + column];
        for (; item < data[list]; item++) {
          const row = bitRowOf[data[list + ITEMS + item]];
          if (row >= end) break;
          rows[(row - start) * words + (bit >>> 5)] |= 1 << (bit & 31);
        }
        if (item < data[list]) break;
      }
      this.column[bit] = column;
      this.item[bit] = item;
    }
    return rows;
  }
}
