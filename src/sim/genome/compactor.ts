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
import { withRoom } from "./grow.js";
import { EMPTY_LIST, ITEMS, ListHeap, NOTE, STAMP } from "./list-heap.js";

/** Garbage, in words: some is always allowed, and a heap up to the second size may grow fourfold. */
const MIN_GARBAGE = 2 ** 16;
const CHEAP_GARBAGE = 2 ** 23;
const MAX_COLUMNS = 1024;
const SAMPLED_GENOMES = 16;

/** A changed gamete copies one entry for each column and about one list, so the square root is cheapest. */
export function columnsFor(mutationsPerGenome: number): number {
  return Math.min(MAX_COLUMNS, 2 ** Math.floor(Math.log2(Math.max(1, mutationsPerGenome)) / 2));
}

/** Frees the genomes, lists and mutations that no living haplosome holds, by copying the rest. */
export class Compactor {
  private spareLists = new ListHeap();
  private spareGenomes: Int32Array = new Int32Array(0);
  private limit = MIN_GARBAGE;
  private stamp = 0;

  /** With `isTuned`, the user chose the number of columns. */
  constructor(
    private readonly store: GenomeStore,
    private readonly isTuned: boolean,
    private readonly onLost: (slot: number) => void,
  ) {}

  get isDue(): boolean {
    return this.store.top + this.store.lists.top > this.limit;
  }

  /** `living` must be every individual there is. `coming` mutations are about to join each genome. */
  run(living: Int32Array, coming = 0): void {
    const { store } = this;
    const wanted = this.isTuned ? store.columns : columnsFor(this.meanMutations(living) + coming);
    do this.copyLiving(living, store.columns < wanted);
    while (store.columns < wanted);
    const { inUse, marks: isCarried, top } = store.pool;
    for (let slot = 0; slot < top; slot++) if (inUse[slot] > isCarried[slot]) this.onLost(slot);
    const kept = store.top + store.lists.top;
    this.limit = kept + Math.max(kept, Math.min(CHEAP_GARBAGE, 3 * kept + MIN_GARBAGE));
  }

  private meanMutations(living: Int32Array): number {
    const genomes = this.store.genomesOf(living);
    const count = Math.min(SAMPLED_GENOMES, genomes.length);
    let sum = 0;
    for (let i = 0; i < count; i++)
      sum += this.store.slotsOf(genomes[Math.floor((i * genomes.length) / count)]).length;
    return sum / Math.max(1, count);
  }

  private copyLiving(living: Int32Array, splits: boolean): void {
    const { store } = this;
    const { genomes, haplosomes } = store;
    const columns = splits ? 2 * store.columns : store.columns;
    const stride = COLUMNS + columns;
    this.stamp = store.newStamp();
    store.pool.marks.fill(0);
    this.spareLists.top = ITEMS;
    this.spareGenomes = withRoom(this.spareGenomes, (splits ? 2 : 1) * store.top).fill(0, 0, stride);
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
    [store.lists, this.spareLists] = [this.spareLists, store.lists];
    [store.genomes, this.spareGenomes] = [this.spareGenomes, genomes];
    store.top = top;
    store.columns = columns;
  }

  private copyGenome(from: number, to: number, splits: boolean): void {
    const { genomes, columns } = this.store;
    const target = this.spareGenomes;
    const selected = genomes[from + SELECTED];
    target[to + GENOME_STAMP] = 0;
    target[to + SELECTED] = selected === UNKNOWN ? UNKNOWN : this.copyList(selected);
    for (let column = 0; column < columns; column++) {
      const list = genomes[from + COLUMNS + column];
      if (splits) this.splitList(list, column, to + COLUMNS + 2 * column);
      else target[to + COLUMNS + column] = this.copyList(list);
    }
  }

  private copyList(list: number): number {
    const { data } = this.store.lists;
    if (data[list + STAMP] !== this.stamp) {
      data[list + STAMP] = this.stamp;
      data[list + NOTE] = this.copyItems(list + ITEMS, list + ITEMS + data[list]);
    }
    return data[list + NOTE];
  }

  private copyItems(start: number, end: number): number {
    const { data } = this.store.lists;
    const { marks } = this.store.pool;
    let out = this.spareLists.open(end - start);
    const target = this.spareLists.data;
    for (let i = start; i < end; i++) {
      marks[data[i]] = 1;
      target[out++] = data[i];
    }
    return this.spareLists.close(out);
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
      data[list + NOTE] = this.copyItems(list + ITEMS, middle);
      data[list + ITEMS] = this.copyItems(middle, end);
    }
    this.spareGenomes[to] = isEmpty ? EMPTY_LIST : data[list + NOTE];
    this.spareGenomes[to + 1] = isEmpty ? EMPTY_LIST : data[list + ITEMS];
  }
}
