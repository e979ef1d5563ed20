import { COLUMNS, type GenomeStore, SELECTED, UNKNOWN } from "./genome-store.js";
import { EMPTY_LIST, ITEMS, STAMP } from "./list-heap.js";

/** Below this many candidates, a search for each is quicker than marking the whole list. */
const FEW = 4;

/** Keeps the first `count` candidates that the list also has, and returns how many those are. */
function intersect(store: GenomeStore, candidates: number[], count: number, list: number): number {
  const { lists, pool } = store;
  const { marks } = pool;
  const { data } = lists;
  let kept = 0;
  if (count < FEW) {
    for (let c = 0; c < count; c++)
      if (lists.includes(list, candidates[c], pool.table.position)) candidates[kept++] = candidates[c];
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

/**
 * The mutations that every one of the genomes carries, among those that `isEligible` accepts. No tally is
 * needed: the first genome names the candidates, and most are ruled out by the next few.
 */
export function findFixed(
  store: GenomeStore,
  carriers: Int32Array,
  isEligible: (slot: number) => boolean,
): number[] {
  const fixed: number[] = [];
  if (carriers.length === 0) return fixed;
  const { genomes } = store;
  const { data } = store.lists;
  const candidates: number[] = [];
  const stamp = store.newStamp();
  for (let at = COLUMNS; at < COLUMNS + store.columns; at++) {
    const first = genomes[carriers[0] + at];
    let count = 0;
    for (let i = first + ITEMS, end = i + data[first]; i < end; i++)
      if (isEligible(data[i])) candidates[count++] = data[i];
    // From the far end, where another subpopulation is likeliest to lack them.
    for (let i = carriers.length - 1; i > 0 && count > 0; i--) {
      const list = genomes[carriers[i] + at];
      // Only the empty list can have been stamped in another column.
      if (data[list + STAMP] === stamp && list !== EMPTY_LIST) continue;
      data[list + STAMP] = stamp;
      count = intersect(store, candidates, count, list);
    }
    for (let i = 0; i < count; i++) fixed.push(candidates[i]);
  }
  return fixed;
}

/** Takes fixed mutations out of the lists in place, which is safe because every holder loses them. */
export function removeFixed(store: GenomeStore, carriers: Int32Array, fixed: readonly number[]): void {
  const { genomes, pool } = store;
  const { data } = store.lists;
  const isFixed = pool.marks.fill(0);
  const touched = new Set<number>();
  for (const slot of fixed) {
    isFixed[slot] = 1;
    touched.add(COLUMNS + store.columnOf(pool.table.position[slot]));
    if (pool.selected[slot]) touched.add(SELECTED);
  }
  const stamp = store.newStamp();
  for (const at of touched) {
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
