import { MAX_TICK } from "../../model/schedule.js";
import { checkInteger, checkNumber, checkOptions, fail, MAX_ID } from "../checks.js";
import { Haplosome } from "../population/haplosome.js";
import type { MutationTypeRef } from "./genomic-element.js";
import { Mutation, parseBase } from "./mutation.js";
import { checkStackGroups } from "./mutation-type.js";

// Changes that a model makes to haplosomes by hand.

export interface NewMutationOptions {
  /** The id of the subpopulation of origin; by default, that of the first haplosome. */
  originSubpop?: number;
  originTick?: number;
  /** Needed for a nucleotide-based type, and refused for any other. */
  nucleotide?: string;
}

/** Gives the haplosome a changed copy of its genome. `change` returns the positions that it altered. */
function edit(haplosome: Haplosome, change: (genome: number) => number[]): void {
  const { chromosome, individual, at } = haplosome;
  const { species, registry } = chromosome;
  species.checkEditable(individual);
  const genome = registry.store.copy(haplosome.genome);
  const positions = change(genome);
  registry.store.haplosomes[at] = genome;
  for (const position of new Set(positions)) species.recorder?.recordState(chromosome, at, position);
  species.noteEdit();
}

function checkMutations(mutations: readonly Mutation[]): void {
  if (!mutations.every((mutation) => mutation instanceof Mutation))
    fail("only Mutation objects can be given");
}

export function checkHaplosomes(haplosomes: readonly Haplosome[]): void {
  if (haplosomes.length === 0) fail("no haplosomes were given");
  if (!haplosomes.every((one) => one instanceof Haplosome)) fail("the targets must be Haplosome objects");
}

export function addMutations(haplosomes: readonly Haplosome[], mutations: readonly Mutation[]): void {
  checkMutations(mutations);
  if (haplosomes.some((one) => one.isNullHaplosome)) fail("a null haplosome cannot take a mutation");
  for (const haplosome of haplosomes) {
    const { registry, species } = haplosome.chromosome;
    checkStackGroups(species.mutationTypes);
    edit(haplosome, (genome) => {
      const added = mutations.filter((mutation) => {
        const slot = registry.enlist(mutation);
        if (registry.store.includes(genome, slot) || !registry.makeRoom(genome, slot, mutation.mutationType))
          return false;
        registry.store.insert(genome, slot);
        return true;
      });
      return added.map(({ position }) => position);
    });
  }
}

export function removeMutations(haplosome: Haplosome, mutations: readonly Mutation[]): void {
  checkMutations(mutations);
  const carried = mutations.filter((mutation) => haplosome.containsMutation(mutation));
  edit(haplosome, (genome) => {
    for (const { slot } of carried) haplosome.chromosome.registry.store.remove(genome, slot);
    return carried.map(({ position }) => position);
  });
}

/** One new mutation, shared by all the haplosomes. */
export function addNewMutation(
  haplosomes: readonly Haplosome[],
  mutationType: MutationTypeRef,
  selectionCoeff: number,
  position: number,
  options: NewMutationOptions,
): Mutation {
  checkHaplosomes(haplosomes);
  checkOptions("addNewMutation", options, ["originSubpop", "originTick", "nucleotide"]);
  const [{ chromosome, individual }] = haplosomes;
  if (haplosomes.some((one) => one.chromosome !== chromosome))
    fail("the haplosomes must be of one chromosome");
  const { species, registry } = chromosome;
  const {
    originSubpop = individual.subpopulation.id,
    originTick = species.community.tick,
    nucleotide,
  } = options;
  const type = species.mutationType(mutationType);
  if (type.nucleotideBased !== (nucleotide !== undefined))
    fail(`m${type.id} ${type.nucleotideBased ? "needs a nucleotide" : "is not nucleotide-based"}`);
  const mutation = new Mutation(registry, {
    position: checkInteger("position", position, 0, chromosome.lastPosition),
    type,
    selection: Math.fround(checkNumber("selectionCoeff", selectionCoeff)),
    originSubpopulation: checkInteger("originSubpop", originSubpop, -1, MAX_ID),
    originTick: checkInteger("originTick", originTick, -MAX_TICK, MAX_TICK),
    nucleotide: nucleotide === undefined ? -1 : parseBase(nucleotide),
    id: species.community.nextMutationId++,
  });
  addMutations(haplosomes, [mutation]);
  return mutation;
}
