import { takeValues } from "../../tskit/columns.js";
import { checkInteger, checkNumber, fail } from "../checks.js";
import { Habitat } from "../space/habitat.js";
import type { Region } from "../space/region.js";
import type { Species } from "../species.js";
import { type Constraints, compileConstraints } from "./constraints.js";
import type { Haplosome } from "./haplosome.js";
import { type Individual, MAX_AGE } from "./individual.js";

export interface SampleOptions extends Constraints {
  replace?: boolean;
  exclude?: Individual;
}

/** A number for all, or a list with one for each. */
type Values = number | ArrayLike<number>;

/** Who is in a subpopulation. The methods that take or give flat arrays make no `Individual` objects. */
export class Membership extends Habitat {
  /** @internal Changes whenever the members do. */
  revision = 0;
  private slots: Int32Array = new Int32Array(0);
  private females = 0;
  private isRemoved = false;
  private knownIndividuals: readonly Individual[] | undefined;

  /** @internal */
  constructor(
    readonly species: Species,
    readonly id: number,
  ) {
    super({
      dimensionality: species.dimensionality,
      periodicity: species.periodicity,
      random: species.random,
    });
  }

  /** @internal */
  checkAlive(): void {
    if (this.isRemoved)
      fail(
        `this p${this.id} was removed, or wiped when a population was loaded`,
        "Get the present one with subpop().",
      );
  }

  /** @internal */
  override get region(): Region {
    this.checkAlive();
    return super.region;
  }

  /** @internal The roster slot of each individual. Not to be changed. */
  get members(): Int32Array {
    if (this.isRemoved) this.checkAlive();
    return this.slots;
  }

  /** @internal Puts the females first, and otherwise keeps the order. */
  setMembers(slots: Int32Array): void {
    const { roster, sexEnabled } = this.species;
    const { isMale, home, index } = roster;
    let females = slots.length;
    if (sexEnabled) for (let i = 0; i < slots.length; i++) females -= isMale[slots[i]];
    this.slots = sexEnabled ? new Int32Array(slots.length) : slots;
    for (let i = 0, female = 0, male = females; i < slots.length; i++) {
      const slot = slots[i];
      const at = isMale[slot] ? male++ : female++;
      this.slots[at] = slot;
      home[slot] = this.id;
      index[slot] = at;
    }
    this.females = females;
    this.knownIndividuals = undefined;
    this.revision++;
    roster.revision++;
  }

  /** @internal Its individuals go with it. */
  dissolve(): void {
    const { roster } = this.species;
    roster.releaseAll(this.members);
    this.setMembers(new Int32Array(0));
    roster.subpopulations = roster.subpopulations.filter(({ id }) => id !== this.id);
    this.isRemoved = true;
  }

  get individualCount(): number {
    return this.members.length;
  }

  /** The number of females, who come first. Without sexes, the number of individuals. */
  get firstMaleIndex(): number {
    this.checkAlive();
    return this.females;
  }

  get individuals(): readonly Individual[] {
    this.knownIndividuals ??= Object.freeze(this.viewsOf(this.members));
    return this.knownIndividuals;
  }

  individualAt(index: number): Individual {
    return this.species.roster.view(this.members[checkInteger("index", index, 0, this.members.length - 1)]);
  }

  get haplosomes(): Haplosome[] {
    return this.individuals.flatMap((individual) => individual.haplosomes);
  }

  get haplosomesNonNull(): Haplosome[] {
    return this.haplosomes.filter((haplosome) => !haplosome.isNullHaplosome);
  }

  /** SLiM 4's name for `haplosomes`. */
  get genomes(): Haplosome[] {
    return this.haplosomes;
  }

  private viewsOf(slots: Int32Array): Individual[] {
    const views: Individual[] = [];
    for (let i = 0; i < slots.length; i++) views.push(this.species.roster.view(slots[i]));
    return views;
  }

  private slotsAt(indices: ArrayLike<number> | undefined): Int32Array {
    const { members } = this;
    if (!indices) return members;
    const slots = new Int32Array(indices.length);
    for (let i = 0; i < slots.length; i++)
      slots[i] = members[checkInteger("an index", indices[i], 0, members.length - 1)];
    return slots;
  }

  subsetIndices(constraints: Constraints = {}): Int32Array {
    const matches = compileConstraints(this.species, constraints);
    const { members } = this;
    const indices = new Int32Array(members.length);
    let count = 0;
    for (let i = 0; i < members.length; i++) if (matches(members[i])) indices[count++] = i;
    return indices.subarray(0, count);
  }

  subsetIndividuals(constraints: Constraints = {}): Individual[] {
    return this.viewsOf(this.slotsAt(this.subsetIndices(constraints)));
  }

  /** In random order. Without `replace`, there may be fewer than `size`. */
  sampleIndividuals(
    size: number,
    { replace = false, exclude, ...constraints }: SampleOptions = {},
  ): Individual[] {
    checkInteger("size", size, 0);
    const { roster, random } = this.species;
    const candidates = this.candidates(constraints);
    const excluded = exclude ? roster.slotOf(exclude, "exclude") : -1;
    if (candidates.length > 2 * size) {
      const drawn = new Set<Individual>();
      const sample: Individual[] = [];
      while (sample.length < size) {
        const slot = candidates[random.integer(candidates.length)];
        if (slot === excluded || (!replace && drawn.has(roster.view(slot)))) continue;
        drawn.add(roster.view(slot));
        sample.push(roster.view(slot));
      }
      return sample;
    }
    const allowed = candidates.filter((slot) => slot !== excluded);
    if (!replace || allowed.length === 0) return this.viewsOf(random.shuffle(allowed).subarray(0, size));
    return this.viewsOf(new Int32Array(size).map(() => allowed[random.integer(allowed.length)]));
  }

  /** A mate is often drawn for every individual, so choosing by sex alone must not scan them all. */
  private candidates(constraints: Constraints): Int32Array {
    const { length } = Object.keys(constraints);
    if (length === 0) return this.members;
    if (length === 1 && this.species.sexEnabled) {
      if (constraints.sex === "F") return this.members.subarray(0, this.females);
      if (constraints.sex === "M") return this.members.subarray(this.females);
    }
    return this.slotsAt(this.subsetIndices(constraints));
  }

  /** The coordinates of all individuals, or of those at `indices`, laid end to end. */
  spatialPositions(indices?: ArrayLike<number>): Float64Array {
    const dimensions = this.species.requireSpace("spatialPositions");
    const slots = this.slotsAt(indices);
    const { place } = this.species.roster;
    const points = new Float64Array(slots.length * dimensions);
    for (let i = 0; i < slots.length; i++)
      for (let axis = 0; axis < dimensions; axis++)
        points[i * dimensions + axis] = place[3 * slots[i] + axis];
    return points;
  }

  setSpatialPositions(points: ArrayLike<number>, indices?: ArrayLike<number>): void {
    const dimensions = this.species.requireSpace("setSpatialPositions");
    const slots = this.slotsAt(indices);
    const { place } = this.species.roster;
    checkLength("coordinates", points, slots.length * dimensions);
    for (let i = 0; i < slots.length; i++)
      for (let axis = 0; axis < dimensions; axis++)
        place[3 * slots[i] + axis] = checkNumber("a coordinate", points[i * dimensions + axis]);
  }

  ages(indices?: ArrayLike<number>): Int32Array {
    this.species.community.requireModel("nonWF", "age");
    return takeValues(this.species.roster.age, this.slotsAt(indices));
  }

  setAges(ages: Values, indices?: ArrayLike<number>): void {
    this.species.community.requireModel("nonWF", "age");
    const slots = this.slotsAt(indices);
    const values = spread("ages", ages, slots.length);
    const { age } = this.species.roster;
    for (let i = 0; i < slots.length; i++) age[slots[i]] = checkInteger("age", values[i], 0, MAX_AGE);
  }

  /** Sets the individuals' own `fitnessScaling`. */
  setFitnessScaling(factors: Values, indices?: ArrayLike<number>): void {
    const slots = this.slotsAt(indices);
    const values = spread("factors", factors, slots.length);
    const { roster } = this.species;
    roster.isScaled = true;
    this.species.noteFitnessChange();
    for (let i = 0; i < slots.length; i++)
      roster.scaling[slots[i]] = checkNumber("fitnessScaling", values[i], 0);
  }

  /** The fitness of each individual when it was last worked out. */
  cachedFitness(indices?: ArrayLike<number>): Float64Array {
    const values = takeValues(this.species.roster.fitness, this.slotsAt(indices));
    if (values.some(Number.isNaN))
      fail(
        "the fitness of new offspring is not known yet",
        "Ask later in the tick, or call recalculateFitness.",
      );
    return values;
  }
}

function checkLength(what: string, values: ArrayLike<number>, count: number): ArrayLike<number> {
  return values?.length === count ? values : fail(`${count} ${what} are needed, not ${values?.length}`);
}

const spread = (what: string, values: Values, count: number): ArrayLike<number> =>
  typeof values === "number" ? new Float64Array(count).fill(values) : checkLength(what, values, count);
