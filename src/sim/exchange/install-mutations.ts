import { UNSET_TAG } from "../../model/mutations.js";
import { addBitRows } from "../genome/bit-rows.js";
import type { ChromosomeState } from "../state/chromosome.js";
import type { MutationFacts } from "../state/mutation.js";

/** A mutation from a file that has passed every check. */
export interface Incoming {
  facts: MutationFacts;
  tag?: bigint;
}

/** A tag from a file, for the notes of what it belongs to. */
export const tagFromFile = (tag: bigint | undefined): bigint | undefined =>
  tag === UNSET_TAG ? undefined : tag;

/**
 * Adds the mutations to the haplosomes, whatever the stack policies, and returns their rows in the order given.
 * `carriersAt` gives the nth mutation's bit for each target, and `copies` is the number of set bits in all.
 */
export function installMutations(
  chromosome: ChromosomeState,
  targets: Int32Array,
  incoming: Iterable<Incoming>,
  carriersAt: (n: number) => Uint32Array,
  copies: number,
): number[] {
  const { registry, species } = chromosome;
  const { store } = registry;
  registry.compact(copies / Math.max(1, 2 * species.living().length));
  const added = Array.from(incoming, ({ facts, tag }) => {
    const mutation = registry.add(facts);
    if (tagFromFile(tag) !== undefined) registry.entry(mutation).notes.tag = tag;
    species.community.reserveMutationId(facts.id);
    return mutation;
  });
  const numberOf = new Int32Array(store.pool.top);
  for (let n = 0; n < added.length; n++) numberOf[added[n]] = n;
  const { position, originTick } = store.pool.table;
  const ordered = added.toSorted((a, b) => position[a] - position[b] || originTick[a] - originTick[b]);
  addBitRows(store, targets, Int32Array.from(ordered), (mutation) => carriersAt(numberOf[mutation]));
  registry.compactor.allowGarbage(species.living().length);
  species.revision++;
  species.noteFitnessChange();
  return added;
}
