import { Kernels } from "../../io/kernels.js";
import type { GenomeStore } from "./genome-store.js";
import { EFFECTS } from "./mutation-pool.js";

/** What wasm/fitness.ts exports; see there. */
interface FitnessKernel {
  weighPairs(pairs: number, count: number, lists: number, effects: number): void;
}

// Together these stay within the memory that an instance starts with; see `Kernels.reserve`.
const MOST_MUTATIONS = 2 ** 18;
const MOST_LIST_WORDS = 7 * 2 ** 18;

/**
 * A copy in WebAssembly of a store's selected lists and effects, where a pair is weighed in half the time. Between
 * rewrites lists are only added, so little is copied in a tick.
 */
export class EffectsMirror {
  private readonly kernels = new Kernels<FitnessKernel>();
  private readonly effects: Float64Array;
  private readonly lists: Int32Array;
  private readonly pairs: Int32Array;
  private readonly results: Float64Array;
  private copiedWords = 0;
  private copiedAfter = 0;

  constructor(
    private readonly store: GenomeStore,
    mostPairs: number,
  ) {
    const effectsAt = this.kernels.exports.FREE.value;
    const listsAt = effectsAt + 8 * EFFECTS * MOST_MUTATIONS;
    const pairsAt = listsAt + 4 * MOST_LIST_WORDS;
    this.kernels.reserve(pairsAt + 8 * mostPairs);
    const { buffer } = this.kernels.bytes;
    this.effects = new Float64Array(buffer, effectsAt, EFFECTS * MOST_MUTATIONS);
    this.lists = new Int32Array(buffer, listsAt, MOST_LIST_WORDS);
    this.pairs = new Int32Array(buffer, pairsAt, 2 * mostPairs);
    this.results = new Float64Array(buffer, pairsAt, mostPairs);
  }

  static canHold({ pool, selectedLists }: GenomeStore): boolean {
    return pool.top <= MOST_MUTATIONS && selectedLists.top <= MOST_LIST_WORDS;
  }

  /** The effect of each of the first `count` pairs of lists, valid until the next call. */
  weigh(pairs: Int32Array, count: number): Float64Array {
    this.update();
    this.pairs.set(pairs);
    const { lists, effects } = this;
    this.kernels.exports.weighPairs(this.pairs.byteOffset, count, lists.byteOffset, effects.byteOffset);
    return this.results;
  }

  private update(): void {
    const { pool, selectedLists, rewrites } = this.store;
    if (this.copiedAfter !== rewrites) this.copiedWords = 0;
    if (this.copiedWords < selectedLists.top)
      this.lists.set(selectedLists.data.subarray(this.copiedWords, selectedLists.top), this.copiedWords);
    this.copiedWords = selectedLists.top;
    this.copiedAfter = rewrites;
    const [first, end] = pool.takeReweighed();
    if (first < end) this.effects.set(pool.effects.subarray(EFFECTS * first, EFFECTS * end), EFFECTS * first);
  }
}
