import { type ChromosomeType, slotCount } from "../../model/chromosome.js";
import { type GenomeStore, NULL_GENOME } from "../genome/genome-store.js";
import { EMPTY_LIST, ITEMS } from "../genome/list-heap.js";
import { EFFECTS, HEMIZYGOUS } from "../genome/mutation-pool.js";
import { BATCH } from "../genome/pair-weigher.js";
import type { ChromosomeState } from "../state/chromosome.js";
import type { SubpopState } from "../state/subpopulation.js";
import type { Callbacks } from "./callbacks.js";
import type { SpeciesEngine } from "./species.js";

/** On a type without a second slot no null haplosome lies opposite, so a lone copy has its full effect. */
const canBeHemizygous = (type: ChromosomeType) => slotCount(type) === 2;

/** The effect of a mutation that is not heterozygous. */
const unopposedEffect = ({ pool }: GenomeStore, isHemizygous: boolean, mutation: number) =>
  isHemizygous ? pool.effects[EFFECTS * mutation + HEMIZYGOUS] : pool.fullEffect(mutation);

/** Multiplies each member's fitness by the effects of its selected mutations on one chromosome. */
function applyMutations(chromosome: ChromosomeState, members: Int32Array, fitness: Float64Array): void {
  for (let start = 0; start < members.length; start += BATCH) {
    const end = Math.min(members.length, start + BATCH);
    const effects = chromosome.registry.weigher.weigh(members, start, end);
    for (let i = start; i < end; i++) {
      const effect = effects[i - start];
      if (effect < Infinity) fitness[members[i]] *= effect;
      else fitness[members[i]] *= effectOneByOne(chromosome, members[i]);
    }
  }
}

/** The same for one individual, asking the `mutationEffect` callbacks about each mutation. */
function effectOneByOne(
  chromosome: ChromosomeState,
  individual: number,
  callback?: Callbacks["mutationEffect"],
): number {
  const { store } = chromosome.registry;
  const { selectedLists: lists, pool, haplosomes } = store;
  const first = haplosomes[2 * individual];
  const second = haplosomes[2 * individual + 1];
  const isPair = first !== NULL_GENOME && second !== NULL_GENOME;
  const isHemizygous = !isPair && canBeHemizygous(chromosome.type);
  let product = 1;
  for (let k = 0; k < 2; k++) {
    const genome = k === 0 ? first : second;
    if (genome === NULL_GENOME) continue;
    const list = store.selectedOf(genome);
    const opposite = isPair ? store.selectedOf(first + second - genome) : EMPTY_LIST;
    for (let i = list + ITEMS, end = lists.end(list); i < end; i++) {
      const mutation = lists.data[i];
      const homozygous = isPair ? lists.includes(opposite, mutation, pool.table.position) : null;
      if (homozygous && k === 1) continue;
      const effect =
        homozygous === false
          ? pool.effects[EFFECTS * mutation]
          : unopposedEffect(store, isHemizygous, mutation);
      product *= callback
        ? Math.max(0, callback(individual, chromosome, mutation, homozygous, effect))
        : effect;
    }
  }
  return product;
}

function weighSubpopulation(species: SpeciesEngine, subpop: SubpopState): void {
  const { members, scaling: shared } = subpop;
  const { fitness, scaling } = species.individuals;
  const mutationEffect = species.callback("mutationEffect", subpop);
  const fitnessEffect = species.callback("fitnessEffect", subpop);
  const selected = species.chromosomes.filter(({ registry }) => registry.store.pool.selectedCount > 0);
  for (let m = 0; m < members.length; m++) fitness[members[m]] = shared * scaling[members[m]];
  if (!mutationEffect) for (const chromosome of selected) applyMutations(chromosome, members, fitness);
  if (mutationEffect || fitnessEffect) {
    for (const row of species.callbackOrder(subpop)) {
      if (mutationEffect)
        for (const chromosome of selected) fitness[row] *= effectOneByOne(chromosome, row, mutationEffect);
      if (fitnessEffect) fitness[row] *= fitnessEffect(row);
    }
  }
  // A factor of 0 is lethal even beside an infinite one.
  for (let m = 0; m < members.length; m++) if (Number.isNaN(fitness[members[m]])) fitness[members[m]] = 0;
  [subpop.spentScaling, subpop.scaling] = [shared, 1];
}

export function calculateFitness(species: SpeciesEngine): void {
  const { individuals } = species;
  for (const subpop of species.subpops) weighSubpopulation(species, subpop);
  const keepsFactors = individuals.isScaled && species.community.modelType === "WF";
  individuals.spentScaling = keepsFactors ? individuals.scaling.slice() : undefined;
  if (individuals.isScaled) individuals.scaling.fill(1);
  individuals.isScaled = false;
}

/** Before a tick's fitness is worked out anew: its factors hold again, except where others have been set since. */
function restoreScaling({ individuals, subpops }: SpeciesEngine): void {
  for (const subpop of subpops) if (subpop.scaling === 1) subpop.scaling = subpop.spentScaling;
  const { scaling, spentScaling } = individuals;
  if (!spentScaling) return;
  for (let row = 0; row < spentScaling.length; row++)
    if (scaling[row] === 1) scaling[row] = spentScaling[row];
  individuals.isScaled = true;
}

/** Outside the fitness stage. What was changed between runs counts as changed in the last tick's late events. */
export function refreshFitness(species: SpeciesEngine): void {
  const { community } = species;
  const { stage } = community;
  if (species.hasStaleFitness) restoreScaling(species);
  community.stage = "fitness";
  try {
    calculateFitness(species);
  } finally {
    [community.stage, species.hasStaleFitness] = [stage, false];
  }
}
