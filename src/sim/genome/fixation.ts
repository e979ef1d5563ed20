import { COLUMNS, type GenomeStore, SELECTED, UNKNOWN } from "./genome-store.js";
import { ITEMS, STAMP } from "./list-heap.js";

/** Below this many candidates, a search for each is quicker than marking the whole list. */
const FEW = 6;

/** Looks outward from where a mutation that is `share` of the way along its column is likely to be. */
function isNear(data: Int32Array, list: number, mutation: number, share: number): boolean {
  const start = list + ITEMS;
  const end = start + data[list];
  for (let up = start + ((share * data[list]) | 0), down = up - 1; up < end || down >= start; up++, down--)
    if ((up < end && data[up] === mutation) || (down >= start && data[down] === mutation)) return true;
  return false;
}

/** Keeps the first `count` candidates that the list also has, and returns how many those are. */
function intersect(store: GenomeStore, candidates: number[], count: number, list: number): number {
  const { marks, table } = store.pool;
  const { data } = store.lists;
  let kept = 0;
  if (count < FEW) {
    for (let c = 0; c < count; c++) {
      const along = table.position[candidates[c]] * (store.columns / store.length);
      if (isNear(data, list, candidates[c], along - Math.floor(along))) candidates[kept++] = candidates[c];
    }
    return kept;
  }
  for (let c = 0; c < count; c++) marks[candidates[c]] = 0;
  for (let i = list + ITEMS, end = i + data[list]; i < end; i++) marks[data[i]] = 1;
  for (let c = 0; c < count; c++) {
    candidates[kept] = candidates[c];
    kept += marks[candidates[c]];
  }
  return kept;
}

/** Reading a list, which is seldom in the cache, costs about as much as asking this many haplosomes which list they hold. */
const LOOKUPS_PER_LIST = 128;

/** Lists of one column that have no mutation in common. While each has a living holder, nothing there is fixed. */
interface Proof {
  lists: number[];
  /** What it cost to find them, in lookups. Seeking their holders for longer would not pay. */
  cost: number;
}

/** Finds fixed mutations without a tally: one list names the candidates, and most are ruled out by the next few. */
export class FixationFinder {
  /** By column. */
  private proofs: (Proof | undefined)[] = [];
  private provedAfter = 0;
  private readonly candidates: number[] = [];

  constructor(private readonly store: GenomeStore) {}

  /** The mutations that all of the genomes carry, among those that `isEligible` accepts. */
  find(carriers: Int32Array, isEligible?: (mutation: number) => boolean): number[] {
    const fixed: number[] = [];
    if (carriers.length === 0) return fixed;
    if (this.provedAfter !== this.store.compactions) this.proofs = [];
    this.provedAfter = this.store.compactions;
    for (let column = 0; column < this.store.columns; column++) {
      if (this.isStillProved(carriers, column)) continue;
      const count = this.search(carriers, column, isEligible);
      for (let i = 0; i < count; i++) fixed.push(this.candidates[i]);
    }
    return fixed;
  }

  private isStillProved(carriers: Int32Array, column: number): boolean {
    const proof = this.proofs[column];
    if (!proof) return false;
    const { genomes } = this.store;
    const at = COLUMNS + column;
    let budget = proof.cost;
    // The list that was found last is likeliest to be gone.
    for (let k = proof.lists.length - 1; k >= 0; k--) {
      const list = proof.lists[k];
      const most = Math.min(carriers.length, budget);
      // Each is sought from the end that it came from, where its subpopulation is.
      const start = k === 0 ? 0 : carriers.length - 1;
      const step = k === 0 ? 1 : -1;
      let asked = 0;
      for (let i = start; asked < most && genomes[carriers[i] + at] !== list; i += step) asked++;
      if (asked === most) return false;
      budget -= asked;
    }
    return true;
  }

  /** Returns how many mutations are fixed in the column, which are the first of `candidates`. */
  private search(carriers: Int32Array, column: number, isEligible?: (mutation: number) => boolean): number {
    const { store, candidates } = this;
    const { genomes } = store;
    const { data } = store.lists;
    const stamp = store.newStamp();
    const first = genomes[carriers[0] + COLUMNS + column];
    let count = 0;
    for (let i = first + ITEMS, end = i + data[first]; i < end; i++)
      if (!isEligible || isEligible(data[i])) candidates[count++] = data[i];
    const areAllEligible = count === data[first];
    const proof = { lists: [first], cost: LOOKUPS_PER_LIST };
    // From the far end, where another subpopulation is likeliest to lack them.
    for (let i = carriers.length - 1; i > 0 && count > 0; i--, proof.cost++) {
      const list = genomes[carriers[i] + COLUMNS + column];
      if (data[list + STAMP] === stamp) continue;
      data[list + STAMP] = stamp;
      const kept = intersect(store, candidates, count, list);
      if (kept < count) proof.lists.push(list);
      proof.cost += LOOKUPS_PER_LIST;
      count = kept;
    }
    this.proofs[column] = areAllEligible && count === 0 ? proof : undefined;
    return count;
  }
}

/** Takes fixed mutations out of the lists in place, which is safe because every holder loses them. */
export function removeFixed(store: GenomeStore, carriers: Int32Array, fixed: readonly number[]): void {
  const { genomes, pool } = store;
  const isFixed = pool.marks.fill(0);
  const touched = new Set<number>();
  for (const mutation of fixed) {
    isFixed[mutation] = 1;
    touched.add(COLUMNS + store.columnOf(pool.table.position[mutation]));
    if (pool.selected[mutation]) touched.add(SELECTED);
  }
  if (touched.has(SELECTED)) store.rewrites++;
  const stamp = store.newStamp();
  for (const at of touched) {
    const { data } = at === SELECTED ? store.selectedLists : store.lists;
    for (let c = 0; c < carriers.length; c++) {
      const list = genomes[carriers[c] + at];
      if (list === UNKNOWN || data[list + STAMP] === stamp) continue;
      data[list + STAMP] = stamp;
      let out = list + ITEMS;
      for (let i = out, end = i + data[list]; i < end; i++) if (!isFixed[data[i]]) data[out++] = data[i];
      data[list] = out - list - ITEMS;
    }
  }
}
