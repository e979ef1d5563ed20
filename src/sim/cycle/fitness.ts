import { type ChromosomeType, slotCount } from "../../model/chromosome.js";
import { checkNumber, fail } from "../checks.js";
import type { Chromosome } from "../genetics/chromosome.js";
import { type GenomeStore, NULL_GENOME } from "../genome/genome-store.js";
import { ITEMS } from "../genome/list-heap.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { Species } from "../species.js";
import type { ScriptBlock } from "./blocks.js";
import { callbackOrder } from "./non-wright-fisher.js";

/** On a type without a second slot no null haplosome lies opposite, so a lone copy has its full effect. */
const canBeHemizygous = (type: ChromosomeType) => slotCount(type) === 2;

/** The effect of a mutation that is not heterozygous. */
const unopposedEffect = ({ pool }: GenomeStore, isHemizygous: boolean, slot: number) =>
  isHemizygous ? pool.hemizygousEffects[slot] : pool.fullEffect(slot);

function effectOfLone(store: GenomeStore, isHemizygous: boolean, list: number): number {
  const { data } = store.lists;
  let product = 1;
  for (let i = list + ITEMS, end = i + data[list]; i < end; i++)
    product *= unopposedEffect(store, isHemizygous, data[i]);
  return product;
}

/**
 * Where each of the members' haplosomes has its selected mutations: the start and the end, or -1 twice if it
 * is null. In a pass of their own these scattered reads overlap, where each would otherwise wait for memory.
 */
function locateSelected(store: GenomeStore, members: Int32Array): Int32Array {
  const { haplosomes } = store;
  const ranges = new Int32Array(4 * members.length);
  for (let i = 0; i < 2 * members.length; i++) {
    const genome = haplosomes[2 * members[i >>> 1] + (i & 1)];
    ranges[2 * i] = genome === NULL_GENOME ? -1 : store.selectedOf(genome) + ITEMS;
  }
  const { data } = store.lists;
  for (let i = 0; i < ranges.length; i += 2)
    ranges[i + 1] = ranges[i] < 0 ? -1 : ranges[i] + data[ranges[i] - ITEMS];
  return ranges;
}

/** Multiplies each member's fitness by the effects of its selected mutations on one chromosome. */
function applyMutations(chromosome: Chromosome, subpop: Subpopulation, fitness: Float64Array): void {
  const { members } = subpop;
  const { store } = chromosome.registry;
  const ranges = locateSelected(store, members);
  const { data } = store.lists;
  const { effects } = store.pool;
  const isHemizygous = canBeHemizygous(chromosome.type);
  // Marking the first haplosome's mutations finds the homozygous ones without a branch for each.
  const marks = new Int32Array(store.pool.top);
  for (let m = 0; m < members.length; m++) {
    const first = ranges[4 * m];
    const second = ranges[4 * m + 2];
    if (first < 0 || second < 0) {
      if (first !== second)
        fitness[members[m]] *= effectOfLone(store, isHemizygous, Math.max(first, second) - ITEMS);
      continue;
    }
    let effect = 1;
    for (let i = first, end = ranges[4 * m + 1]; i < end; i++) {
      const slot = data[i];
      marks[slot] = m + 1;
      effect *= effects[2 * slot];
    }
    for (let i = second, end = ranges[4 * m + 3]; i < end; i++) {
      const slot = data[i];
      effect *= effects[2 * slot + +(marks[slot] === m + 1)];
    }
    // Where one copy is lethal, no factor for the second gives the effect of both.
    if (!(effect < Infinity)) effect = effectWithCallbacks(chromosome, subpop, members[m], []);
    fitness[members[m]] *= effect;
  }
}

/** The same for one individual, asking the `mutationEffect` callbacks about each mutation. */
function effectWithCallbacks(
  { registry, type }: Chromosome,
  subpop: Subpopulation,
  member: number,
  blocks: readonly ScriptBlock<"mutationEffect">[],
): number {
  const { store } = registry;
  const real = [...store.haplosomes.subarray(2 * member, 2 * member + 2)].filter(
    (one) => one !== NULL_GENOME,
  );
  const copies = new Map<number, number>();
  for (const genome of real)
    for (const slot of store.lists.items(store.selectedOf(genome)))
      copies.set(slot, (copies.get(slot) ?? 0) + 1);
  const individual = subpop.species.roster.view(member);
  let product = 1;
  for (const [slot, count] of copies) {
    const homozygous = real.length === 2 ? count === 2 : null;
    const isHemizygous = homozygous === null && canBeHemizygous(type);
    let effect =
      homozygous === false ? store.pool.effects[2 * slot] : unopposedEffect(store, isHemizygous, slot);
    for (const block of blocks) {
      if (!block.appliesTo(subpop.id, store.pool.table.type[slot])) continue;
      const result = block.handler({ mut: registry.view(slot), homozygous, effect, individual, subpop });
      effect = checkNumber("the result of a mutationEffect callback", result);
    }
    product *= Math.max(0, effect);
  }
  return product;
}

/** Makes the selected lists hold all mutations of the types that have a callback. */
function watchTypes(species: Species, blocks: readonly ScriptBlock<"mutationEffect">[]): void {
  const watched = blocks.map((block) => species.mutationType(block.type));
  for (const type of species.mutationTypes) {
    // A type stays watched, so that a callback that comes and goes does not rebuild the lists each time.
    if (type.isWatched || !watched.includes(type)) continue;
    type.isWatched = true;
    type.reweigh();
  }
}

function weighSubpopulation(
  subpop: Subpopulation,
  mutationBlocks: readonly ScriptBlock<"mutationEffect">[],
  individualBlocks: readonly ScriptBlock<"fitnessEffect">[],
): void {
  const { species, members, fitnessScaling, id } = subpop;
  const { roster } = species;
  const { fitness, scaling } = roster;
  const selected = species.sealedChromosomes.filter(({ registry }) => registry.store.pool.selectedCount > 0);
  for (let m = 0; m < members.length; m++) fitness[members[m]] = fitnessScaling * scaling[members[m]];
  if (mutationBlocks.length === 0)
    for (const chromosome of selected) applyMutations(chromosome, subpop, fitness);
  if (mutationBlocks.length + individualBlocks.length > 0) {
    for (const slot of callbackOrder(subpop)) {
      if (mutationBlocks.length > 0)
        for (const chromosome of selected)
          fitness[slot] *= effectWithCallbacks(chromosome, subpop, slot, mutationBlocks);
      for (const block of individualBlocks) {
        if (!block.appliesTo(id)) continue;
        const result = block.handler({ individual: roster.view(slot), subpop });
        fitness[slot] *= Math.max(0, checkNumber("the result of a fitnessEffect callback", result));
      }
    }
  }
  for (let m = 0; m < members.length; m++)
    if (Number.isNaN(fitness[members[m]])) fail(`a fitness in p${id} overflowed`, "Use smaller effects.");
}

export function calculateFitness(species: Species): void {
  const { roster } = species;
  const mutationBlocks = species.due("mutationEffect");
  const individualBlocks = species.due("fitnessEffect");
  watchTypes(species, mutationBlocks);
  for (const subpop of species.subpopulations) {
    const applies = (block: ScriptBlock) => block.appliesTo(subpop.id);
    weighSubpopulation(subpop, mutationBlocks.filter(applies), individualBlocks.filter(applies));
    subpop.spendScaling();
  }
  const keepsFactors = roster.isScaled && species.community.modelType === "WF";
  roster.spentScaling = keepsFactors ? roster.scaling.slice() : undefined;
  if (roster.isScaled) roster.scaling.fill(1);
  roster.isScaled = false;
}

/** Before a tick's fitness is worked out anew: its factors hold again, except where others have been set since. */
export function restoreScaling({ roster, subpopulations }: Species): void {
  for (const subpop of subpopulations) subpop.restoreScaling();
  const { scaling, spentScaling } = roster;
  if (!spentScaling) return;
  for (let slot = 0; slot < spentScaling.length; slot++)
    if (scaling[slot] === 1) scaling[slot] = spentScaling[slot];
  roster.isScaled = true;
}
