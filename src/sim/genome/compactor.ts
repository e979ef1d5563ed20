import { withRoom } from "../../model/grow.js";
import {
  COLUMNS,
  EMPTY_GENOME,
  GENOME_NOTE,
  GENOME_STAMP,
  type GenomeStore,
  NULL_GENOME,
  SELECTED,
  UNKNOWN,
} from "./genome-store.js";
import { EMPTY_LIST, ITEMS, ListHeap, NOTE, reserved, STAMP, withHeapRoom } from "./list-heap.js";

/** Garbage, in words: some is always allowed, and a heap up to the second size may grow fourfold. */
const MIN_GARBAGE = 2 ** 16;
const CHEAP_GARBAGE = 2 ** 23;
const MAX_COLUMNS = 1024;
const SAMPLED_GENOMES = 16;

/** A changed gamete copies one entry for each column and about one list, so the square root is cheapest. */
function columnsFor(mutationsPerGenome: number): number {
  return Math.min(MAX_COLUMNS, 2 ** Math.floor(Math.log2(Math.max(1, mutationsPerGenome)) / 2));
}

/** Frees the genomes, lists and mutations that no living haplosome holds, by copying the rest. */
export class Compactor {
  private spareLists = new ListHeap();
  private spareSelected = new ListHeap();
  private spareGenomes = new Int32Array(0);
  private limit = MIN_GARBAGE;
  private stamp = 0;

  /** With `isTuned`, the user chose the number of columns. */
  constructor(
    private readonly store: GenomeStore,
    private readonly isTuned: boolean,
    private readonly onLost: (mutation: number) => void,
  ) {}

  get isDue(): boolean {
    return this.size > this.limit;
  }

  private get size(): number {
    return this.store.top + this.store.lists.top + this.store.selectedLists.top;
  }

  /** `living` must be every individual there is. `coming` mutations are about to join each genome. */
  run(living: Int32Array, coming = 0): void {
    const { store } = this;
    const wanted = this.isTuned ? store.columns : columnsFor(this.meanMutations(living) + coming);
    do this.copyLiving(living, store.columns < wanted);
    while (store.columns < wanted);
    const { inUse, marks: isCarried, top } = store.pool;
    for (let mutation = 0; mutation < top; mutation++)
      if (inUse[mutation] > isCarried[mutation]) this.onLost(mutation);
    this.allowGarbage(living.length);
    store.lists.reserve(Math.min(CHEAP_GARBAGE, Math.ceil(coming * living.length)));
  }

  /** Puts off the next run, on the assumption that all that the store holds now is in use. */
  allowGarbage(individuals: number): void {
    const { store } = this;
    // A run also visits every haplosome, so in a large population it must not come too often.
    const kept = this.size + individuals;
    const garbage = Math.max(kept, Math.min(CHEAP_GARBAGE, 3 * kept + MIN_GARBAGE));
    this.limit = this.size + garbage;
    store.lists.reserve(garbage);
    store.genomes = reserved(store.genomes, store.top, garbage);
  }

  private meanMutations(living: Int32Array): number {
    const { genomes, haplosomes, columns, lists } = this.store;
    let [total, count] = [0, 0];
    for (let i = 0; i < 2 * living.length; i += Math.ceil(living.length / SAMPLED_GENOMES) | 1) {
      const genome = haplosomes[2 * living[i >>> 1] + (i & 1)];
      if (genome === NULL_GENOME) continue;
      for (let column = 0; column < columns; column++)
        total += lists.data[genomes[genome + COLUMNS + column]];
      count++;
    }
    return total / Math.max(1, count);
  }

  private copyLiving(living: Int32Array, splits: boolean): void {
    const { store } = this;
    const { genomes, haplosomes } = store;
    const columns = splits ? 2 * store.columns : store.columns;
    const stride = COLUMNS + columns;
    this.stamp = store.newStamp();
    store.pool.marks.fill(0);
    this.spareLists.top = this.spareSelected.top = ITEMS;
    this.spareLists.reserve(store.lists.top);
    const room = Math.min((splits ? 2 : 1) * store.top, (2 * living.length + 1) * stride);
    this.spareGenomes = withRoom(this.spareGenomes, room).fill(0, 0, stride);
    let top = stride;
    for (let i = 0; i < 2 * living.length; i++) {
      const haplosome = 2 * living[i >>> 1] + (i & 1);
      const genome = haplosomes[haplosome];
      if (genome === NULL_GENOME || genome === EMPTY_GENOME) continue;
      if (genomes[genome + GENOME_STAMP] !== this.stamp) {
        genomes[genome + GENOME_STAMP] = this.stamp;
        genomes[genome + GENOME_NOTE] = top;
        this.copyGenome(genome, top, splits);
        top += stride;
      }
      haplosomes[haplosome] = genomes[genome + GENOME_NOTE];
    }
    // Copying back, rather than swapping, keeps the spare heaps as small as what lives.
    store.lists.copyFrom(this.spareLists);
    store.selectedLists.copyFrom(this.spareSelected);
    store.genomes = withHeapRoom(genomes, top);
    store.genomes.set(this.spareGenomes.subarray(0, top));
    store.top = top;
    store.columns = columns;
    store.compactions++;
    store.rewrites++;
  }

  private copyGenome(from: number, to: number, splits: boolean): void {
    const { genomes, columns, lists, selectedLists } = this.store;
    const target = this.spareGenomes;
    const selected = genomes[from + SELECTED];
    target[to + GENOME_STAMP] = 0;
    target[to + SELECTED] =
      selected === UNKNOWN ? UNKNOWN : this.copyList(selectedLists.data, selected, this.spareSelected);
    for (let column = 0; column < columns; column++) {
      const list = genomes[from + COLUMNS + column];
      if (splits) this.splitList(list, column, to + COLUMNS + 2 * column);
      else target[to + COLUMNS + column] = this.copyList(lists.data, list, this.spareLists);
    }
  }

  private copyList(data: Int32Array, list: number, to: ListHeap): number {
    if (data[list + STAMP] !== this.stamp) {
      data[list + STAMP] = this.stamp;
      data[list + NOTE] = this.copyItems(data, list + ITEMS, list + ITEMS + data[list], to);
    }
    return data[list + NOTE];
  }

  private copyItems(data: Int32Array, start: number, end: number, to: ListHeap): number {
    const { marks } = this.store.pool;
    let out = to.open(end - start);
    const target = to.data;
    for (let i = start; i < end; i++) {
      marks[data[i]] = 1;
      target[out++] = data[i];
    }
    return to.close(out);
  }

  /** The old list's note takes the lower half, and its first item the upper one. */
  private splitList(list: number, column: number, to: number): void {
    const { lists, pool, columns, length } = this.store;
    const { data } = lists;
    const isEmpty = data[list] === 0;
    if (!isEmpty && data[list + STAMP] !== this.stamp) {
      const end = lists.end(list);
      const scale = (2 * columns) / length;
      let middle = list + ITEMS;
      while (middle < end && pool.table.position[data[middle]] * scale < 2 * column + 1) middle++;
      data[list + STAMP] = this.stamp;
      data[list + NOTE] = this.copyItems(data, list + ITEMS, middle, this.spareLists);
      data[list + ITEMS] = this.copyItems(data, middle, end, this.spareLists);
    }
    this.spareGenomes[to] = isEmpty ? EMPTY_LIST : data[list + NOTE];
    this.spareGenomes[to + 1] = isEmpty ? EMPTY_LIST : data[list + ITEMS];
  }
}
