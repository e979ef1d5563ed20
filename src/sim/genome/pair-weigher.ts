import { EffectsMirror } from "./effects-mirror.js";
import { type GenomeStore, NULL_GENOME } from "./genome-store.js";
import { ITEMS } from "./list-heap.js";
import { EFFECTS, LAST_CARRIER, SECOND_COPY } from "./mutation-pool.js";

/** The lists of this many individuals are located in a pass of their own, in which the scattered reads overlap. */
export const BATCH = 256;
/** In place of the first list of an individual that has a null haplosome. */
const UNPAIRED = -1;
/** A smaller population would not repay the milliseconds that a mirror takes to make. */
const MIRRORED_HAPLOSOMES = 2048;

const pairs = new Int32Array(2 * BATCH);
const results = new Float64Array(BATCH);

/** Works out the joint effect on fitness of the selected mutations in an individual's two haplosomes. */
export class PairWeigher {
  /** Null where WebAssembly is not to be had, as under a limit on virtual memory. */
  private mirror: EffectsMirror | null | undefined = undefined;

  constructor(private readonly store: GenomeStore) {}

  /**
   * For the individuals from `start` up to `end`, at most a batch, and valid until the next call. An effect is NaN
   * or infinite where a haplosome is null, or where one copy of a homozygous mutation is lethal.
   */
  weigh(individuals: Int32Array, start: number, end: number): Float64Array {
    const { store } = this;
    locate(store, individuals, start, end);
    const suitsMirror = store.haplosomes.length >= MIRRORED_HAPLOSOMES && EffectsMirror.canHold(store);
    if (suitsMirror && this.mirror === undefined) this.mirror = tryMirror(store);
    if (suitsMirror && this.mirror) return this.mirror.weigh(pairs, end - start);
    const { data } = store.selectedLists;
    const { effects } = store.pool;
    for (let i = 0; i < end - start; i++) {
      const first = pairs[2 * i];
      results[i] =
        first === UNPAIRED
          ? Number.NaN
          : effectOfPair(data, first, pairs[2 * i + 1], effects, store.newStamp());
    }
    return results;
  }
}

function tryMirror(store: GenomeStore): EffectsMirror | null {
  try {
    return new EffectsMirror(store, BATCH);
  } catch {
    return null;
  }
}

function locate(store: GenomeStore, individuals: Int32Array, start: number, end: number): void {
  const { haplosomes } = store;
  for (let i = start, at = 0; i < end; i++, at += 2) {
    const first = haplosomes[2 * individuals[i]];
    const second = haplosomes[2 * individuals[i] + 1];
    if (first === NULL_GENOME || second === NULL_GENOME) pairs[at] = UNPAIRED;
    else {
      const firstList = store.selectedOf(first);
      const secondList = store.selectedOf(second);
      pairs[at] = firstList;
      pairs[at + 1] = secondList;
    }
  }
}

/** Marking the first list's mutations finds the homozygous ones without a branch for each. */
function effectOfPair(
  data: Int32Array,
  first: number,
  second: number,
  effects: Float64Array,
  mark: number,
): number {
  let effect = 1;
  for (let i = first + ITEMS, end = i + data[first]; i < end; i++) {
    const at = Math.imul(EFFECTS, data[i]);
    effects[at | LAST_CARRIER] = mark;
    effect *= effects[at];
  }
  for (let i = second + ITEMS, end = i + data[second]; i < end; i++) {
    const at = Math.imul(EFFECTS, data[i]);
    effect *= effects[at | (SECOND_COPY * +(effects[at | LAST_CARRIER] === mark))];
  }
  return effect;
}
