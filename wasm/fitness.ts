// AssemblyScript. `effectOfPair` of src/sim/genome/pair-weigher.ts, for a batch of individuals.

/** A list's items follow its length, stamp and note. */
const ITEMS_OFFSET = 12;
/** A mutation's four doubles: the effect of one copy, that of a second, one that is not used here, and room for a mark. */
const MUTATION_BYTES = 32;
const MARK_OFFSET = 24;

let lastMark: u64 = 0;

/** Each of `count` pairs is the offsets of two lists, in words. A double takes its place: their effect, or NaN if the first is negative. */
export function weighPairs(pairs: usize, count: i32, lists: usize, effects: usize): void {
  let mark = lastMark;
  for (let pair = pairs; pair < pairs + 8 * count; pair += 8) {
    if (load<i32>(pair) < 0) {
      store<f64>(pair, NaN);
      continue;
    }
    const first = lists + 4 * load<i32>(pair);
    const second = lists + 4 * load<i32>(pair, 4);
    const firstEnd = first + 4 * load<i32>(first);
    const secondEnd = second + 4 * load<i32>(second);
    mark++;
    let effect = 1.0;
    for (let item = first; item < firstEnd; item += 4) {
      const mutation = effects + MUTATION_BYTES * load<i32>(item, ITEMS_OFFSET);
      store<u64>(mutation, mark, MARK_OFFSET);
      effect *= load<f64>(mutation);
    }
    for (let item = second; item < secondEnd; item += 4) {
      const mutation = effects + MUTATION_BYTES * load<i32>(item, ITEMS_OFFSET);
      effect *= load<f64>(mutation + 8 * i32(load<u64>(mutation, MARK_OFFSET) === mark));
    }
    store<f64>(pair, effect);
  }
  lastMark = mark;
}
