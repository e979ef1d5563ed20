import { countBits } from "../../model/bits.js";
import { type Mutations, UNSET_TAG } from "../../model/mutations.js";
import type { Chromosome } from "../genetics/chromosome.js";
import type { MutationFacts } from "../genetics/mutation.js";
import type { MutationType } from "../genetics/mutation-type.js";
import { addBitRows } from "../genome/bit-rows.js";

/** A mutation from a file that has passed every check. */
export interface Incoming {
  facts: MutationFacts;
  /** A bit for each target. */
  carriers: Uint32Array;
  tag?: bigint;
}

export function factsAt(mutations: Mutations, row: number, type: MutationType): MutationFacts {
  return {
    id: mutations.id[row],
    position: mutations.position[row],
    type,
    selection: mutations.selection[row],
    originSubpopulation: mutations.originSubpopulation[row],
    originTick: mutations.originTick[row],
    nucleotide: mutations.nucleotide[row],
  };
}

/** Adds the mutations to the haplosomes, whatever the stack policies, and returns their slots in the order given. */
export function installMutations(
  chromosome: Chromosome,
  targets: Int32Array,
  incoming: readonly Incoming[],
): number[] {
  const { registry, species } = chromosome;
  const { community, roster } = species;
  const copies = incoming.reduce((sum, { carriers }) => sum + countBits(carriers), 0);
  registry.compactor.run(roster.living(), copies / Math.max(1, 2 * roster.living().length));
  const rows = incoming.map(({ facts, carriers, tag = UNSET_TAG }) => {
    const slot = registry.add(facts);
    if (tag !== UNSET_TAG) registry.view(slot).savedTag = tag;
    if (facts.id >= community.nextMutationId) community.nextMutationId = facts.id + 1n;
    return { slot, carriers, facts };
  });
  const slots = rows.map(({ slot }) => slot);
  rows.sort((a, b) => a.facts.position - b.facts.position || a.facts.originTick - b.facts.originTick);
  addBitRows(registry.store, targets, rows);
  species.noteEdit();
  return slots;
}
