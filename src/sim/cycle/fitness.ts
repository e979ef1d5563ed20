import type { ChromosomeType } from "../../model/chromosome.js";
import { checkNumber, fail } from "../checks.js";
import type { Chromosome } from "../genetics/chromosome.js";
import { type GenomeStore, NULL_GENOME } from "../genome/genome-store.js";
import { ITEMS } from "../genome/list-heap.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { Species } from "../species.js";
import type { ScriptBlock } from "./blocks.js";
import { callbackOrder } from "./non-wright-fisher.js";

/** On the other types a lone copy has its full effect, as in SLiM 5. */
const canBeHemizygous = (type: ChromosomeType) => type === "A" || type === "X" || type === "Z";

/** The effect of a mutation that has no second copy opposite it. */
const loneEffect = ({ pool }: GenomeStore, isHemizygous: boolean, slot: number) =>
  isHemizygous ? pool.hemizygousEffects[slot] : pool.effects[2 * slot + 1];

/** Multiplies each member's fitness by the effects of its selected mutations on one chromosome. */
function applyMutations({ registry, type }: Chromosome, members: Int32Array, fitness: Float64Array): void {
  const { store } = registry;
  const { haplosomes, lists } = store;
  const { effects } = store.pool;
  const isHemizygous = canBeHemizygous(type);
  // Marking one haplosome's mutations finds the homozygous ones without a branch for each.
  const marks = new Int32Array(store.pool.top);
  for (let m = 0; m < members.length; m++) {
    const first = haplosomes[2 * members[m]];
    const second = haplosomes[2 * members[m] + 1];
    const a = first === NULL_GENOME ? 0 : store.selectedOf(first);
    const b = second === NULL_GENOME ? 0 : store.selectedOf(second);
    const { data } = lists;
    const endA = a + ITEMS + data[a];
    const endB = b + ITEMS + data[b];
    let product = 1;
    if (first === NULL_GENOME || second === NULL_GENOME) {
      for (let i = a + b + ITEMS; i < Math.max(endA, endB); i++)
        product *= loneEffect(store, isHemizygous, data[i]);
    } else {
      const mark = m + 1;
      for (let i = a + ITEMS; i < endA; i++) marks[data[i]] = mark;
      for (let i = b + ITEMS; i < endB; i++) {
        const slot = data[i];
        product *= effects[2 * slot + +(marks[slot] === mark)];
        marks[slot] = 0;
      }
      for (let i = a + ITEMS; i < endA; i++) if (marks[data[i]] === mark) product *= effects[2 * data[i]];
    }
    fitness[members[m]] *= product;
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
    let effect =
      homozygous === null
        ? loneEffect(store, canBeHemizygous(type), slot)
        : store.pool.effects[2 * slot + count - 1];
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
    for (const chromosome of selected) applyMutations(chromosome, members, fitness);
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
    subpop.fitnessScaling = 1;
  }
  if (roster.isScaled) roster.scaling.fill(1);
  roster.isScaled = false;
}
