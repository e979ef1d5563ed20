import { sliceMutations } from "../../model/mutations.js";
import { ITEMS, ListHeap, withHeapRoom } from "./list-heap.js";
import { MutationPool } from "./mutation-pool.js";

// A genome is a stamp and a note (as a list has), a list of its selected mutations, and then one list for
// each column: a stretch of the chromosome.
export const GENOME_STAMP = 0;
export const GENOME_NOTE = 1;
export const SELECTED = 2;
export const COLUMNS = 3;

export const EMPTY_GENOME = 0;
export const NULL_GENOME = -1;
/** In place of a list of selected mutations that has yet to be gathered. */
export const UNKNOWN = -1;

const WORDS_PER_CACHE_LINE = 16;

/**
 * The contents of all haplosomes of one chromosome, shared at two levels. A gamete without a crossover or
 * a mutation is its parent's genome; any other shares all its parents' lists but those where they fell.
 * A genome never changes once a haplosome holds it: `copy` it, then `insert` or `remove`.
 */
export class GenomeStore {
  readonly pool = new MutationPool();
  lists = new ListHeap();
  /** Apart from the others, so that the few that fitness reads lie close together in memory. */
  selectedLists = new ListHeap();
  genomes: Int32Array<ArrayBuffer>;
  top: number;
  /** The genome of each haplosome, at `2 * the individual's row` and the next. */
  haplosomes = new Int32Array(0);
  /** Of no use but to keep the compiler from dropping the reads of `prefetch`. */
  prefetched = 0;
  /** An offset names the same list or genome for as long as this stays the same. */
  compactions = 0;
  /** Counts the times that selected lists were changed in place, or moved. */
  rewrites = 0;
  private lastStamp = 0;

  /** `columns` is a power of two, so that doubling it splits each column exactly in two. */
  constructor(
    readonly length: number,
    public columns: number,
  ) {
    this.top = COLUMNS + columns;
    this.genomes = new Int32Array(4 * this.top);
  }

  /** A copy to read from, which later changes leave alone. It has no haplosomes. */
  clone(): GenomeStore {
    const clone = new GenomeStore(this.length, this.columns);
    clone.lists.data = this.lists.data.slice(0, this.lists.top);
    clone.genomes = this.genomes.slice(0, this.top);
    clone.pool.table = sliceMutations(this.pool.table, 0, this.pool.top);
    return clone;
  }

  columnOf(position: number): number {
    return (position * (this.columns / this.length)) | 0;
  }

  /** The genome's list for the column around a position. */
  listAt(genome: number, position: number): number {
    return this.genomes[genome + COLUMNS + this.columnOf(position)];
  }

  /** Reads the lists of some haplosomes around some positions. In one tight loop the cache misses overlap. */
  prefetch(haplosomes: Int32Array, positions: Float64Array, count: number): void {
    const { data } = this.lists;
    let mixed = 0;
    for (let i = 0; i < count; i++) {
      const list = this.listAt(this.haplosomes[haplosomes[i]], positions[i]);
      mixed ^= data[list] ^ data[Math.min(list + WORDS_PER_CACHE_LINE, data.length - 1)];
    }
    this.prefetched = mixed;
  }

  /** Never 0, which new and compacted lists and genomes have. */
  newStamp(): number {
    this.lastStamp = this.lastStamp === 2 ** 31 - 1 ? 1 : this.lastStamp + 1;
    return this.lastStamp;
  }

  private allocate(): number {
    const genome = this.top;
    this.top += COLUMNS + this.columns;
    if (this.top > this.genomes.length) this.genomes = withHeapRoom(this.genomes, this.top);
    this.genomes[genome + GENOME_STAMP] = 0;
    return genome;
  }

  copy(source: number): number {
    const genome = this.allocate();
    const { genomes } = this;
    for (let i = SELECTED, end = COLUMNS + this.columns; i < end; i++)
      genomes[genome + i] = genomes[source + i];
    return genome;
  }

  /** A new genome that copies `first`, changing strands before each of `breaks[start]` up to `breaks[end]`. */
  recombine(first: number, second: number, breaks: Float64Array, start: number, end: number): number {
    const genome = this.allocate();
    const { genomes, lists } = this;
    const positions = this.pool.table.position;
    const a = genomes[first + SELECTED];
    const b = genomes[second + SELECTED];
    genomes[genome + SELECTED] =
      a === UNKNOWN || b === UNKNOWN
        ? UNKNOWN
        : this.selectedLists.splice(a, b, breaks, start, end, positions);
    let copied = first;
    let i = COLUMNS;
    for (let from = start, to = start; from < end; from = to, i++) {
      const column = this.columnOf(breaks[from]);
      for (; i < COLUMNS + column; i++) genomes[genome + i] = genomes[copied + i];
      while (to < end && this.columnOf(breaks[to]) === column) to++;
      const other = first + second - copied;
      genomes[genome + i] = lists.splice(
        genomes[copied + i],
        genomes[other + i],
        breaks,
        from,
        to,
        positions,
      );
      if ((to - from) & 1) copied = other;
    }
    for (const stride = COLUMNS + this.columns; i < stride; i++) genomes[genome + i] = genomes[copied + i];
    return genome;
  }

  insert(genome: number, mutation: number): void {
    const { genomes, lists, pool } = this;
    const positions = pool.table.position;
    const at = genome + COLUMNS + this.columnOf(positions[mutation]);
    genomes[at] = lists.with(genomes[at], mutation, positions);
    const selected = genomes[genome + SELECTED];
    if (pool.selected[mutation] && selected !== UNKNOWN)
      genomes[genome + SELECTED] = this.selectedLists.with(selected, mutation, positions);
  }

  /** The mutations ascend in position. Each list is copied once, however many of them it gains. */
  insertAll(genome: number, mutations: readonly number[]): void {
    const { genomes, lists, pool } = this;
    const positions = pool.table.position;
    const mergeInto = (heap: ListHeap, at: number, added: readonly number[]) => {
      genomes[at] = heap.merge(genomes[at], heap.from(added), positions);
    };
    for (let start = 0, end = 0; start < mutations.length; start = end) {
      const column = this.columnOf(positions[mutations[start]]);
      while (end < mutations.length && this.columnOf(positions[mutations[end]]) === column) end++;
      mergeInto(lists, genome + COLUMNS + column, mutations.slice(start, end));
    }
    if (genomes[genome + SELECTED] !== UNKNOWN)
      mergeInto(
        this.selectedLists,
        genome + SELECTED,
        mutations.filter((mutation) => pool.selected[mutation]),
      );
  }

  remove(genome: number, mutation: number): void {
    const at = genome + COLUMNS + this.columnOf(this.pool.table.position[mutation]);
    this.genomes[at] = this.lists.without(this.genomes[at], mutation);
    if (this.pool.selected[mutation]) this.genomes[genome + SELECTED] = UNKNOWN;
  }

  includes(genome: number, mutation: number): boolean {
    const positions = this.pool.table.position;
    return this.lists.includes(this.listAt(genome, positions[mutation]), mutation, positions);
  }

  /** The mutations at one position, oldest first. */
  stackAt(genome: number, position: number): number[] {
    const { lists } = this;
    const positions = this.pool.table.position;
    const list = this.listAt(genome, position);
    const stack: number[] = [];
    const end = lists.end(list);
    for (let i = lists.seek(list, position, positions); i < end && positions[lists.data[i]] === position; i++)
      stack.push(lists.data[i]);
    return stack;
  }

  /** The genome's mutations, or those of one type, in order of position. */
  mutationsOf(genome: number, typeId?: number): number[] {
    const { data } = this.lists;
    const { type } = this.pool.table;
    const mutations: number[] = [];
    for (let column = 0; column < this.columns; column++) {
      const list = this.genomes[genome + COLUMNS + column];
      for (let i = list + ITEMS, end = i + data[list]; i < end; i++)
        if (typeId === undefined || type[data[i]] === typeId) mutations.push(data[i]);
    }
    return mutations;
  }

  /** The list of the mutations that fitness must visit. */
  selectedOf(genome: number): number {
    const known = this.genomes[genome + SELECTED];
    return known === UNKNOWN ? this.gatherSelected(genome) : known;
  }

  private gatherSelected(genome: number): number {
    const { genomes, pool, selectedLists } = this;
    const { data } = this.lists;
    let out = selectedLists.open(pool.selectedCount);
    for (let column = 0; column < this.columns; column++) {
      const list = genomes[genome + COLUMNS + column];
      for (let i = list + ITEMS, end = i + data[list]; i < end; i++)
        if (pool.selected[data[i]]) selectedLists.data[out++] = data[i];
    }
    genomes[genome + SELECTED] = selectedLists.close(out);
    return genomes[genome + SELECTED];
  }

  /** For when a mutation that is already in genomes changes between neutral and selected. */
  forgetSelected(): void {
    const stride = COLUMNS + this.columns;
    for (let genome = stride; genome < this.top; genome += stride) this.genomes[genome + SELECTED] = UNKNOWN;
  }

  /** The genomes of these individuals' haplosomes, without the null ones. */
  genomesOf(individuals: Int32Array, found = new Int32Array(2 * individuals.length)): Int32Array {
    const { haplosomes } = this;
    let count = 0;
    for (let i = 0; i < individuals.length; i++) {
      const first = haplosomes[2 * individuals[i]];
      const second = haplosomes[2 * individuals[i] + 1];
      if (first !== NULL_GENOME) found[count++] = first;
      if (second !== NULL_GENOME) found[count++] = second;
    }
    return found.subarray(0, count);
  }
}
