import { realSlots, slotCount } from "../../model/chromosome.js";
import { fail } from "../common/checks.js";
import { NULL_GENOME } from "../genome/genome-store.js";
import type { ChromosomeState } from "../state/chromosome.js";
import type { DEFERRED, NEWBORN } from "../state/individuals.js";
import { checkStackGroups } from "../state/mutation.js";
import type { SubpopState } from "../state/subpopulation.js";
import { type Callbacks, CLONED } from "./callbacks.js";
import { GameteMaker } from "./gametes.js";
import type { SpeciesEngine } from "./species.js";

const BATCH = 256;
const PATERNAL_TYPES = ["Y", "HM", "ML"];

/** Makes offspring, for both kinds of model. */
export class Breeder {
  /** Whether a reproduction callback is running, and not in the middle of making an offspring. */
  takesOrders = false;
  modifyChild: Callbacks["modifyChild"] | undefined = undefined;
  /** Room for the parents of a WF generation. Many small subpopulations would spend long on making their own. */
  parents = new Int32Array(0);
  private readonly gametes: GameteMaker;
  private hasAges = false;

  constructor(private readonly species: SpeciesEngine) {
    this.gametes = new GameteMaker(species);
  }

  /** Call it at the start of each round of reproduction. */
  prepare(): void {
    const { species, gametes } = this;
    checkStackGroups(species.mutationTypes.values());
    gametes.prepare();
    this.modifyChild = species.callback("modifyChild");
    this.hasAges = species.community.modelType === "nonWF";
    for (const chromosome of species.chromosomes) chromosome.restartTracks();
  }

  /** Returns the offspring's row, or -1 if a callback refused it. It has yet to join `home`. */
  breed(
    home: SubpopState,
    mode: number,
    first: number,
    second: number,
    isMale: number,
    index: typeof NEWBORN | typeof DEFERRED,
  ): number {
    const { species, takesOrders } = this;
    const { individuals, chromosomes } = species;
    this.takesOrders = false;
    const row = individuals.allocate(home.id);
    this.conceive(row, home.id, first, second, isMale);
    species.recorder?.beginIndividual(row);
    for (let i = 0; i < chromosomes.length; i++) {
      this.inherit(chromosomes[i], mode, row, first, second);
      this.gametes.finish(chromosomes[i]);
    }
    individuals.index[row] = index;
    this.countOffspring(first, second, 1);
    const isKept = !this.modifyChild || this.modifyChild(row, mode, first, second);
    this.takesOrders = takesOrders;
    if (!isKept) {
      species.recorder?.retractIndividual();
      this.countOffspring(first, second, -1);
      individuals.release(row);
      return -1;
    }
    species.recorder?.finishIndividual(row);
    return row;
  }

  /** Makes a whole WF generation, from two parents for each offspring. Each step is quicker in a loop of its own. */
  breedAll(home: SubpopState, modes: Uint8Array, parents: Int32Array, females: number): Int32Array {
    const { individuals, chromosomes, recorder } = this.species;
    const { sexEnabled, dimensions, tracksPedigrees } = this.species;
    const rows = individuals.allocateAll(home.id, modes.length);
    const differ = sexEnabled || dimensions > 0 || tracksPedigrees || home.migration.size > 0;
    for (let i = 0; differ && i < rows.length; i++) {
      this.conceive(rows[i], home.id, parents[2 * i], parents[2 * i + 1], i < females ? 0 : 1);
      recorder?.beginIndividual(rows[i], i);
    }
    const hasClones = modes.includes(CLONED);
    for (const chromosome of chromosomes) {
      for (let start = 0; start < rows.length; start += BATCH) {
        const end = Math.min(rows.length, start + BATCH);
        if (chromosome.type === "A" && !hasClones)
          this.gametes.crossAll(chromosome, rows, parents, start, end);
        else
          for (let i = start; i < end; i++)
            this.inherit(chromosome, modes[i], rows[i], parents[2 * i], parents[2 * i + 1]);
        this.gametes.finish(chromosome);
      }
    }
    if (recorder) for (const row of rows) recorder.finishIndividual(row);
    const { reproductiveOutput } = individuals;
    if (tracksPedigrees) for (let i = 0; i < parents.length; i++) reproductiveOutput[parents[i]]++;
    return rows;
  }

  private countOffspring(first: number, second: number, change: number): void {
    const { tracksPedigrees, individuals } = this.species;
    if (!tracksPedigrees) return;
    individuals.reproductiveOutput[first] += change;
    individuals.reproductiveOutput[second] += change;
  }

  /** Sets what tells one offspring from another, but for its haplosomes. */
  private conceive(row: number, home: number, first: number, second: number, isMale: number): void {
    const { species } = this;
    const { individuals } = species;
    individuals.isMale[row] = isMale;
    if (this.hasAges) {
      individuals.age[row] = 0;
      individuals.meanParentAge[row] = (individuals.age[first] + individuals.age[second]) / 2;
    } else if (individuals.home[first] !== home) individuals.migrant[row] = 1;
    for (let axis = 0; axis < species.dimensions; axis++)
      individuals.place[3 * row + axis] = individuals.place[3 * first + axis];
    if (species.tracksPedigrees)
      individuals.startPedigree(row, species.community.nextPedigreeId++, first, second);
  }

  private inherit(
    chromosome: ChromosomeState,
    mode: number,
    row: number,
    first: number,
    second: number,
  ): void {
    if (mode === CLONED) this.clone(chromosome, row, first);
    else if (chromosome.type === "A") this.crossAutosome(chromosome, row, first, second);
    else this.crossOther(chromosome, row, first, second);
  }

  private clone(chromosome: ChromosomeState, row: number, parent: number): void {
    const { haplosomes } = chromosome.registry.store;
    for (let k = 0; k < 2; k++) {
      if (haplosomes[2 * parent + k] === NULL_GENOME) haplosomes[2 * row + k] = NULL_GENOME;
      else this.gametes.clone(chromosome, 2 * row + k, 2 * parent + k);
    }
  }

  private crossAutosome(chromosome: ChromosomeState, row: number, mother: number, father: number): void {
    const { haplosomes } = chromosome.registry.store;
    for (let k = 0; k < 2; k++) {
      const from = 2 * (k === 0 ? mother : father);
      if ((haplosomes[from] | haplosomes[from + 1]) === NULL_GENOME) refuseNull(chromosome);
      this.gametes.cross(chromosome, 2 * row + k, from, from + 1);
    }
  }

  /** Each real haplosome comes from one parent, recombined if that parent has two. */
  private crossOther(chromosome: ChromosomeState, row: number, mother: number, father: number): void {
    const { type } = chromosome;
    const { haplosomes } = chromosome.registry.store;
    const real = realSlots(type, this.species.individuals.isMale[row] ? "M" : "F");
    if (type === "H-") fail(`chromosome ${chromosome.symbol} is of type H-, which only cloning can pass on`);
    for (let k = 0; k < 2; k++) {
      const to = 2 * row + k;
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
}

function refuseNull({ symbol }: ChromosomeState): never {
  return fail(
    `a parent lacks a copy of chromosome ${symbol}, and so cannot be crossed or selfed`,
    "Clone it.",
  );
}
