import { type Sex, slotCount } from "../../model/chromosome.js";
import { checkFactor, checkInteger, checkNumber, fail, isList } from "../common/checks.js";
import type { ChromosomeState } from "../state/chromosome.js";
import { type IndividualNotes, type IndividualTable, KILLED, PEDIGREE_SIZE } from "../state/individuals.js";
import { relatedness, sharedParentCount } from "../state/relatedness.js";
import type { Chromosome } from "./chromosome.js";
import type { MutationTypeRef } from "./genomic-element.js";
import { Haplosome } from "./haplosome.js";
import { TaggedIndividual } from "./individual-tags.js";
import { Mutation } from "./mutation.js";
import type { Species } from "./species.js";
import type { Subpopulation } from "./subpopulation.js";

export const MAX_AGE = 1e9;

/** One object for each individual, for as long as it lives. After that, using it is an error. */
export class Individual extends TaggedIndividual {
  protected static override printed = "subpopulation index sex age spatialPosition pedigreeID name tagF";
  private knownHaplosomes: Haplosome[][] | undefined = undefined;

  /** @internal */
  constructor(
    readonly species: Species,
    /** @internal Another's, once it is gone. */
    readonly knownRow: number,
  ) {
    super();
    const { individuals, dimensions } = species.state;
    individuals.views[knownRow] = this;
    individuals.hasObjects = true;
    for (let axis = dimensions; axis < 3; axis++) individuals.place[3 * knownRow + axis] = 0;
  }

  /** @internal */
  get row(): number {
    if (this.table.views[this.knownRow] === this) return this.knownRow;
    return fail(
      "this individual has died, or was wiped when a population was loaded",
      "Copy what you need earlier.",
    );
  }

  /** @internal */
  get table(): IndividualTable {
    return this.species.state.individuals;
  }

  protected get notes(): IndividualNotes {
    return this.table.notesOf(this.row);
  }

  get subpopulation(): Subpopulation {
    const { species, table, row } = this;
    if (table.index[row] === KILLED) fail("a killed individual has no subpopulation");
    return species.subpopWithId(table.home[row]);
  }

  /** Its place in its subpopulation; -1 for an offspring that has yet to join, and for one that was killed. */
  get index(): number {
    return Math.max(-1, this.table.index[this.row]);
  }

  get sex(): Sex {
    return this.species.state.sexOf(this.row);
  }

  get migrant(): boolean {
    return this.table.migrant[this.row] === 1;
  }

  get age(): number {
    this.species.state.community.requireModel("nonWF", "age");
    return this.table.age[this.row];
  }

  set age(value: number) {
    this.species.state.community.requireModel("nonWF", "age");
    this.table.age[this.row] = checkInteger("age", value, 0, MAX_AGE);
  }

  get meanParentAge(): number {
    this.species.state.community.requireModel("nonWF", "meanParentAge");
    return this.table.meanParentAge[this.row];
  }

  /** Multiplies its fitness, and returns to 1 once fitness has been worked out. */
  get fitnessScaling(): number {
    return this.table.scaling[this.row];
  }

  set fitnessScaling(value: number) {
    this.table.scaling[this.row] = checkFactor("fitnessScaling", value);
    this.table.isScaled = true;
    this.species.state.noteFitnessChange();
  }

  get x(): number {
    return this.table.place[3 * this.row];
  }

  set x(value: number) {
    this.table.place[3 * this.row] = checkNumber("x", value);
  }

  get y(): number {
    return this.table.place[3 * this.row + 1];
  }

  set y(value: number) {
    this.table.place[3 * this.row + 1] = checkNumber("y", value);
  }

  get z(): number {
    return this.table.place[3 * this.row + 2];
  }

  set z(value: number) {
    this.table.place[3 * this.row + 2] = checkNumber("z", value);
  }

  get xy(): number[] {
    return [this.x, this.y];
  }

  get xz(): number[] {
    return [this.x, this.z];
  }

  get yz(): number[] {
    return [this.y, this.z];
  }

  get xyz(): number[] {
    return [this.x, this.y, this.z];
  }

  get spatialPosition(): number[] {
    return this.xyz.slice(0, this.species.state.requireSpace("spatialPosition"));
  }

  setSpatialPosition(position: ArrayLike<number>): void {
    const dimensions = this.species.state.requireSpace("setSpatialPosition");
    if (position?.length !== dimensions) fail(`a position must be a list of ${dimensions} coordinates`);
    for (let axis = 0; axis < dimensions; axis++)
      this.table.place[3 * this.row + axis] = checkNumber("a coordinate", position[axis]);
  }

  private get pedigree(): Float64Array {
    this.species.state.requirePedigrees();
    return this.table.pedigree.subarray(PEDIGREE_SIZE * this.row, PEDIGREE_SIZE * (this.row + 1));
  }

  get pedigreeID(): number {
    this.species.state.requirePedigrees();
    return this.table.pedigree[PEDIGREE_SIZE * this.row];
  }

  get pedigreeParentIDs(): number[] {
    return [...this.pedigree.subarray(1, 3)];
  }

  get pedigreeGrandparentIDs(): number[] {
    return [...this.pedigree.subarray(3)];
  }

  /** The offspring so far; one made by selfing or cloning counts twice. */
  get reproductiveOutput(): number {
    this.species.state.requirePedigrees();
    return this.table.reproductiveOutput[this.row];
  }

  /**
   * From the pedigree back to the grandparents: 1 for itself, 0.5 for a parent or a full sibling. In a species
   * with one chromosome, only the ancestors who pass that on count.
   */
  relatedness(other: Individual): number {
    this.checkRelative(other);
    const { chromosomes } = this.species;
    const [a, b] = [this, other].map(({ pedigree, sex }) => ({ pedigree, isMale: sex === "M" }));
    return relatedness(a, b, chromosomes.length === 1 ? chromosomes[0].type : "A");
  }

  private checkRelative(other: Individual): void {
    if (!(other instanceof Individual && other.species === this.species))
      fail("the other must be an Individual of the same species");
  }

  sharedParentCount(other: Individual): number {
    this.checkRelative(other);
    return sharedParentCount(this.pedigree, other.pedigree);
  }

  /** Of every chromosome in turn, null ones included. */
  get haplosomes(): Haplosome[] {
    const { chromosomes } = this.species.state;
    if (chromosomes.length === 1) return [...this.haplosomesOn(chromosomes[0])];
    return chromosomes.flatMap((chromosome) => this.haplosomesOn(chromosome));
  }

  /** @internal Not to be changed. */
  haplosomesOn(state: ChromosomeState): Haplosome[] {
    if (this.row >= 0 && this.knownHaplosomes?.[state.index]) return this.knownHaplosomes[state.index];
    const chromosome = this.species.chromosomeOf(state);
    const haplosomes = [new Haplosome(this, chromosome, 0)];
    if (slotCount(state.type) === 2) haplosomes.push(new Haplosome(this, chromosome, 1));
    this.knownHaplosomes ??= [];
    this.knownHaplosomes[state.index] = haplosomes;
    return haplosomes;
  }

  get haplosomesNonNull(): Haplosome[] {
    return this.haplosomes.filter((haplosome) => !haplosome.isNullHaplosome);
  }

  haplosomesForChromosome(chromosome: Chromosome | number | string): Haplosome[] {
    return [...this.haplosomesOn(this.species.chromosomeWith(chromosome).state)];
  }

  /** SLiM 4's name for `haplosomes`. */
  get genomes(): Haplosome[] {
    return this.haplosomes;
  }

  /** SLiM 4's name for `haplosomesNonNull`. */
  get genomesNonNull(): Haplosome[] {
    return this.haplosomesNonNull;
  }

  /** In a species with one chromosome. */
  get genome1(): Haplosome {
    return this.haplosomesOn(this.species.chromosome.state)[0];
  }

  get genome2(): Haplosome {
    return this.haplosomesOn(this.species.chromosome.state)[1] ?? fail("this chromosome is haploid");
  }

  /** Each mutation that it carries, once, by chromosome and position. */
  get uniqueMutations(): Mutation[] {
    return this.unique((haplosome) => haplosome.mutations);
  }

  uniqueMutationsOfType(mutationType: MutationTypeRef): Mutation[] {
    return this.unique((haplosome) => haplosome.mutationsOfType(mutationType));
  }

  private unique(carried: (haplosome: Haplosome) => Mutation[]): Mutation[] {
    return this.species.state.chromosomes.flatMap((chromosome) => {
      const real = this.haplosomesOn(chromosome).filter((one) => !one.isNullHaplosome);
      return [...new Set(real.flatMap(carried))].sort((a, b) => a.position - b.position);
    });
  }

  /** Whether either haplosome has the mutation: one answer for a mutation, and a list of answers for a list. */
  containsMutations(mutation: Mutation): boolean;
  containsMutations(mutations: readonly Mutation[]): boolean[];
  containsMutations(mutations: Mutation | readonly Mutation[]): boolean | boolean[] {
    if (isList(mutations)) return mutations.map((mutation) => this.containsMutations(mutation));
    if (!(mutations instanceof Mutation)) fail("only Mutation objects can be given");
    const haplosomes = this.haplosomesOn(this.species.chromosomeWith(mutations.chromosome).state);
    return haplosomes.some((one) => !one.isNullHaplosome && one.containsMutation(mutations));
  }

  /** A homozygous mutation counts twice. */
  countOfMutationsOfType(mutationType: MutationTypeRef): number {
    return this.haplosomesNonNull.reduce((total, one) => total + one.countOfMutationsOfType(mutationType), 0);
  }

  sumOfMutationsOfType(mutationType: MutationTypeRef): number {
    return this.haplosomesNonNull.reduce((total, one) => total + one.sumOfMutationsOfType(mutationType), 0);
  }
}
