import { realSlots, slotCount } from "../../model/chromosome.js";
import { fail, show } from "../checks.js";
import type { Chromosome } from "../genetics/chromosome.js";
import { checkStackGroups } from "../genetics/mutation-type.js";
import { NULL_GENOME } from "../genome/genome-store.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { Species } from "../species.js";
import type { ScriptBlock } from "./blocks.js";
import { GameteMaker } from "./gametes.js";

export const CROSSED = 0;
export const SELFED = 1;
export const CLONED = 2;

const PATERNAL_TYPES = ["Y", "HM", "ML"];

/** Makes offspring, for both kinds of model. */
export class Breeder {
  /** Whether a reproduction callback is running, and not in the middle of making an offspring. */
  takesOrders = false;
  private readonly gametes: GameteMaker;
  private childBlocks: ScriptBlock<"modifyChild">[] = [];
  private hasAges = false;

  constructor(private readonly species: Species) {
    this.gametes = new GameteMaker(species);
  }

  /** Call it at the start of each round of reproduction. */
  prepare(): void {
    const { species, gametes } = this;
    checkStackGroups(species.mutationTypes);
    gametes.recombinationBlocks = species.due("recombination");
    gametes.mutationBlocks = species.due("mutation");
    this.childBlocks = species.due("modifyChild");
    this.hasAges = species.community.modelType === "nonWF";
    for (const chromosome of species.sealedChromosomes) chromosome.restartTracks();
  }

  hasGameteCallbacks(...subpops: number[]): boolean {
    const blocks = [...this.gametes.recombinationBlocks, ...this.gametes.mutationBlocks];
    return blocks.some((block) => subpops.some((subpop) => block.appliesTo(subpop)));
  }

  /** Returns the offspring's slot, or -1 if a callback refused it. It has yet to join `home`. */
  breed(
    home: Subpopulation,
    mode: number,
    first: number,
    second: number,
    isMale: number,
    defer = false,
  ): number {
    const { species, takesOrders } = this;
    const { roster, sealedChromosomes } = species;
    this.takesOrders = false;
    const slot = this.conceive(home.id, first, second, isMale);
    for (let i = 0; i < sealedChromosomes.length; i++) {
      if (mode === CLONED) this.clone(sealedChromosomes[i], slot, first);
      else if (sealedChromosomes[i].type === "A")
        this.crossAutosome(sealedChromosomes[i], slot, first, second);
      else this.crossOther(sealedChromosomes[i], slot, first, second);
    }
    if (defer) roster.view(slot).isDeferred = true;
    const isKept = this.childBlocks.length === 0 || this.review(home, mode, slot, first, second);
    this.takesOrders = takesOrders;
    if (!isKept) {
      species.recorder?.retractIndividual();
      roster.release(slot);
      return -1;
    }
    species.recorder?.finishIndividual(slot);
    roster.reproductiveOutput[first]++;
    roster.reproductiveOutput[second]++;
    return slot;
  }

  private conceive(home: number, first: number, second: number, isMale: number): number {
    const { species } = this;
    const { roster } = species;
    const slot = roster.allocate(home);
    roster.isMale[slot] = isMale;
    if (this.hasAges) {
      roster.age[slot] = 0;
      roster.meanParentAge[slot] = (roster.age[first] + roster.age[second]) / 2;
    } else if (roster.home[first] !== home) roster.migrant[slot] = 1;
    for (let axis = 0; axis < species.dimensions; axis++)
      roster.place[3 * slot + axis] = roster.place[3 * first + axis];
    if (species.tracksPedigrees)
      roster.startPedigree(slot, species.community.nextPedigreeId++, first, second);
    species.recorder?.beginIndividual(slot);
    return slot;
  }

  private clone(chromosome: Chromosome, slot: number, parent: number): void {
    const { haplosomes } = chromosome.registry.store;
    for (let k = 0; k < 2; k++) {
      if (haplosomes[2 * parent + k] === NULL_GENOME) haplosomes[2 * slot + k] = NULL_GENOME;
      else this.gametes.clone(chromosome, 2 * slot + k, 2 * parent + k);
    }
  }

  private crossAutosome(chromosome: Chromosome, slot: number, mother: number, father: number): void {
    const { haplosomes } = chromosome.registry.store;
    for (let k = 0; k < 2; k++) {
      const from = 2 * (k === 0 ? mother : father);
      if ((haplosomes[from] | haplosomes[from + 1]) === NULL_GENOME) refuseNull(chromosome);
      this.gametes.cross(chromosome, 2 * slot + k, from, from + 1);
    }
  }

  /** Each real haplosome comes from one parent, recombined if that parent has two. */
  private crossOther(chromosome: Chromosome, slot: number, mother: number, father: number): void {
    const { type } = chromosome;
    const { haplosomes } = chromosome.registry.store;
    const real = realSlots(type, this.species.roster.isMale[slot] ? "M" : "F");
    if (type === "H-") fail(`chromosome ${chromosome.symbol} is of type H-, which only cloning can pass on`);
    for (let k = 0; k < 2; k++) {
      const to = 2 * slot + k;
      haplosomes[to] = NULL_GENOME;
      if (!(real & (1 << k))) continue;
      const isPaternal = slotCount(type) === 2 ? k === 1 : PATERNAL_TYPES.includes(type);
      const one = 2 * (isPaternal ? father : mother);
      // A haploid autosome recombines between the two parents.
      const other = type === "H" ? 2 * father : one + 1;
      const nulls = Number(haplosomes[one] === NULL_GENOME) + Number(haplosomes[other] === NULL_GENOME);
      if (nulls > (type === "H" ? 0 : 1)) refuseNull(chromosome);
      if (nulls === 0) this.gametes.cross(chromosome, to, one, other);
      else this.gametes.clone(chromosome, to, haplosomes[one] === NULL_GENOME ? other : one);
    }
  }

  private review(subpop: Subpopulation, mode: number, slot: number, first: number, second: number): boolean {
    const { roster } = this.species;
    for (const block of this.childBlocks) {
      if (!block.appliesTo(roster.home[first])) continue;
      const parent1 = roster.view(first);
      const verdict = block.handler({
        child: roster.view(slot),
        parent1,
        parent2: roster.view(second),
        isCloning: mode === CLONED,
        isSelfing: mode === SELFED,
        subpop,
        sourceSubpop: parent1.subpopulation,
      });
      if (verdict === false) return false;
      if ((verdict ?? true) !== true)
        fail(`a modifyChild callback must return true or false, not ${show(verdict)}`);
    }
    return true;
  }
}

function refuseNull({ symbol }: Chromosome): never {
  return fail(
    `a parent lacks a copy of chromosome ${symbol}, and so cannot be crossed or selfed`,
    "Clone it.",
  );
}
