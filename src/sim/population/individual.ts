import { type Sex, slotCount } from "../../model/chromosome.js";
import { checkInteger, checkNumber, fail } from "../checks.js";
import type { Chromosome } from "../genetics/chromosome.js";
import type { MutationTypeRef } from "../genetics/genomic-element.js";
import type { Mutation } from "../genetics/mutation.js";
import type { Species } from "../species.js";
import { type Constraints, compileConstraints } from "./constraints.js";
import { Haplosome } from "./haplosome.js";
import { TaggedIndividual } from "./individual-tags.js";
import { relatedness, sharedParentCount } from "./relatedness.js";
import { PEDIGREE_SIZE } from "./roster.js";
import type { Subpopulation } from "./subpopulation.js";

export const MAX_AGE = 1e9;

/** One object for each individual, for as long as it lives. After that, using it is an error. */
export class Individual extends TaggedIndividual {
  /** @internal Whether it was made with `defer`. */
  isDeferred = false;
  private knownHaplosomes: Haplosome[] | undefined = undefined;

  /** @internal */
  constructor(
    readonly species: Species,
    /** @internal -1 once it is gone. */
    public knownSlot: number,
  ) {
    super();
  }

  /** @internal */
  override checkAlive(): void {
    if (this.knownSlot < 0)
      fail(
        "this individual has died, or was wiped when a population was loaded",
        "Copy what you need earlier.",
      );
  }

  /** @internal */
  get slot(): number {
    if (this.knownSlot < 0) this.checkAlive();
    return this.knownSlot;
  }

  get subpopulation(): Subpopulation {
    return this.species.subpop(this.species.roster.home[this.slot]);
  }

  /** Its place in its subpopulation; -1 for an offspring that has yet to join. */
  get index(): number {
    return this.species.roster.index[this.slot];
  }

  get sex(): Sex {
    return this.species.sexOf(this.slot);
  }

  get migrant(): boolean {
    return this.species.roster.migrant[this.slot] === 1;
  }

  get age(): number {
    this.species.community.requireModel("nonWF", "age");
    return this.species.roster.age[this.slot];
  }

  set age(value: number) {
    this.species.community.requireModel("nonWF", "age");
    this.species.roster.age[this.slot] = checkInteger("age", value, 0, MAX_AGE);
  }

  get meanParentAge(): number {
    this.species.community.requireModel("nonWF", "meanParentAge");
    return this.species.roster.meanParentAge[this.slot];
  }

  /** Multiplies its fitness, and returns to 1 once fitness has been worked out. */
  get fitnessScaling(): number {
    return this.species.roster.scaling[this.slot];
  }

  set fitnessScaling(value: number) {
    this.species.roster.scaling[this.slot] = checkNumber("fitnessScaling", value, 0);
    this.species.roster.isScaled = true;
    this.species.noteFitnessChange();
  }

  get x(): number {
    return this.species.roster.place[3 * this.slot];
  }

  set x(value: number) {
    this.species.roster.place[3 * this.slot] = checkNumber("x", value);
  }

  get y(): number {
    return this.species.roster.place[3 * this.slot + 1];
  }

  set y(value: number) {
    this.species.roster.place[3 * this.slot + 1] = checkNumber("y", value);
  }

  get z(): number {
    return this.species.roster.place[3 * this.slot + 2];
  }

  set z(value: number) {
    this.species.roster.place[3 * this.slot + 2] = checkNumber("z", value);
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
    return this.xyz.slice(0, this.species.requireSpace("spatialPosition"));
  }

  setSpatialPosition(position: ArrayLike<number>): void {
    const dimensions = this.species.requireSpace("setSpatialPosition");
    if (position?.length !== dimensions) fail(`a position must be a list of ${dimensions} coordinates`);
    for (let axis = 0; axis < dimensions; axis++)
      this.species.roster.place[3 * this.slot + axis] = checkNumber("a coordinate", position[axis]);
  }

  private get pedigree(): Float64Array {
    this.species.requirePedigrees();
    return this.species.roster.pedigree.subarray(PEDIGREE_SIZE * this.slot, PEDIGREE_SIZE * (this.slot + 1));
  }

  get pedigreeID(): number {
    return this.pedigree[0];
  }

  get pedigreeParentIDs(): number[] {
    return [...this.pedigree.subarray(1, 3)];
  }

  get pedigreeGrandparentIDs(): number[] {
    return [...this.pedigree.subarray(3)];
  }

  /** The offspring so far; one made by selfing or cloning counts twice. */
  get reproductiveOutput(): number {
    this.species.requirePedigrees();
    return this.species.roster.reproductiveOutput[this.slot];
  }

  /**
   * From the pedigree back to the grandparents: 1 for itself, 0.5 for a parent or a full sibling. In a species
   * with one chromosome, only the ancestors who pass that on count.
   */
  relatedness(other: Individual): number {
    this.species.roster.slotOf(other, "the other individual");
    const { chromosomes } = this.species;
    const [a, b] = [this, other].map(({ pedigree, sex }) => ({ pedigree, isMale: sex === "M" }));
    return relatedness(a, b, chromosomes.length === 1 ? chromosomes[0].type : "A");
  }

  sharedParentCount(other: Individual): number {
    this.species.roster.slotOf(other, "the other individual");
    return sharedParentCount(this.pedigree, other.pedigree);
  }

  /** Of every chromosome in turn, null ones included. */
  get haplosomes(): Haplosome[] {
    this.checkAlive();
    this.knownHaplosomes ??= this.species.chromosomes.flatMap((chromosome) =>
      Array.from({ length: slotCount(chromosome.type) }, (_, k) => new Haplosome(this, chromosome, k)),
    );
    return [...this.knownHaplosomes];
  }

  get haplosomesNonNull(): Haplosome[] {
    return this.haplosomes.filter((haplosome) => !haplosome.isNullHaplosome);
  }

  haplosomesForChromosome(chromosome: Chromosome | number | string): Haplosome[] {
    const wanted = this.species.chromosomeWith(chromosome);
    return this.haplosomes.filter((haplosome) => haplosome.chromosome === wanted);
  }

  /** @internal */
  haplosomeIfAny(chromosome: Chromosome, k: number): Haplosome | undefined {
    return this.knownHaplosomes && this.haplosomesForChromosome(chromosome)[k];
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
    return this.haplosomesForChromosome(this.species.chromosome)[0];
  }

  get genome2(): Haplosome {
    return this.haplosomesForChromosome(this.species.chromosome)[1] ?? fail("this chromosome is haploid");
  }

  /** Each mutation that it carries, once, by chromosome and position. */
  get uniqueMutations(): Mutation[] {
    return this.species.chromosomes.flatMap((chromosome) => {
      const real = this.haplosomesForChromosome(chromosome).filter((one) => !one.isNullHaplosome);
      return [...new Set(real.flatMap((one) => one.mutations))].sort((a, b) => a.position - b.position);
    });
  }

  /** A homozygous mutation counts twice. */
  countOfMutationsOfType(mutationType: MutationTypeRef): number {
    return this.haplosomesNonNull.reduce((sum, one) => sum + one.countOfMutationsOfType(mutationType), 0);
  }

  sumOfMutationsOfType(mutationType: MutationTypeRef): number {
    return this.haplosomesNonNull.reduce((sum, one) => sum + one.sumOfMutationsOfType(mutationType), 0);
  }

  /** @internal */
  matches(constraints: Constraints): boolean {
    return compileConstraints(this.species, constraints)(this.slot);
  }
}
