import type { Mutations } from "../../model/mutations.js";
import { fail } from "../common/checks.js";
import type { Notes } from "../common/tagged.js";
import type { Dominance } from "../genome/mutation-pool.js";

/** Stack, keep the first, or keep the last. */
export type StackPolicy = "s" | "f" | "l";

/** A mutation type, as far as the engine needs it. */
export interface MutationRules extends Dominance {
  readonly id: number;
  readonly nucleotideBased: boolean;
  readonly convertToSubstitution: boolean;
  readonly mutationStackGroup: number;
  readonly mutationStackPolicy: StackPolicy;
  drawSelectionCoefficient(): number;
}

export interface MutationFacts {
  id: bigint;
  position: number;
  type: MutationRules;
  selection: number;
  originSubpopulation: number;
  originTick: number;
  /** A base's code, or -1. */
  nucleotide: number;
}

/** A substitution, or a mutation that something refers to. Unlike a row of the pool, it outlasts loss and fixation. */
export interface MutationEntry {
  readonly facts: MutationFacts;
  readonly notes: Notes;
  /** -1 once it has left the pool. */
  row: number;
  /** Set once it has become a substitution. */
  fixationTick?: number;
  /** The one object that a model is given for it. */
  view?: object;
}

export function factsAt(table: Mutations, row: number, type: MutationRules): MutationFacts {
  return {
    id: table.id[row],
    position: table.position[row],
    type,
    selection: table.selection[row],
    originSubpopulation: table.originSubpopulation[row],
    originTick: table.originTick[row],
    nucleotide: table.nucleotide[row],
  };
}

export function writeFacts(table: Mutations, row: number, facts: MutationFacts): void {
  table.id[row] = facts.id;
  table.position[row] = facts.position;
  table.type[row] = facts.type.id;
  table.selection[row] = facts.selection;
  table.originSubpopulation[row] = facts.originSubpopulation;
  table.originTick[row] = facts.originTick;
  table.nucleotide[row] = facts.nucleotide;
}

/** Checked when mutations are about to be added, since a group's policy is changed one type at a time. */
export function checkStackGroups(types: Iterable<MutationRules>): void {
  const firstOfGroup = new Map<number, MutationRules>();
  for (const type of types) {
    const first = firstOfGroup.get(type.mutationStackGroup) ?? type;
    if (first.mutationStackPolicy !== type.mutationStackPolicy)
      fail(`m${first.id} and m${type.id} are in one stack group but have different stack policies`);
    firstOfGroup.set(type.mutationStackGroup, first);
  }
}
