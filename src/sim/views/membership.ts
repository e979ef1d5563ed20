import { takeValues } from "../../tskit/columns.js";
import { checkFactor, checkInteger, checkNumber, checkOptions, fail } from "../common/checks.js";
import { refuseTruncated, watchMapping } from "../common/integer-arrays.js";
import { CONSTRAINTS, type Constraints, matcher, sampleRows } from "../state/constraints.js";
import type { IndividualTable } from "../state/individuals.js";
import { Habitat } from "./habitat.js";
import type { Haplosome } from "./haplosome.js";
import { type Individual, MAX_AGE } from "./individual.js";

export interface SampleOptions extends Constraints {
  replace?: boolean;
  exclude?: Individual;
}

const SAMPLE_OPTIONS = [...CONSTRAINTS, "replace", "exclude"];

/** A number for all, or a list with one for each. */
type Values = number | ArrayLike<number>;

/** Who is in a subpopulation. The methods that take or give flat arrays make no `Individual` objects. */
export abstract class Membership extends Habitat {
  private known: { members: Int32Array; individuals: readonly Individual[] } | undefined;

  private get table(): IndividualTable {
    return this.species.state.individuals;
  }

  get individualCount(): number {
    return this.state.members.length;
  }

  /** The number of females, who come first. Without sexes, the number of individuals. */
  get firstMaleIndex(): number {
    return this.state.females;
  }

  get individuals(): readonly Individual[] {
    const { members } = this.state;
    if (this.known?.members !== members)
      this.known = { members, individuals: Object.freeze(this.viewsOf(members)) };
    return this.known.individuals;
  }

  individualAt(index: number): Individual {
    const { members } = this.state;
    return this.species.individual(members[checkInteger("index", index, 0, members.length - 1)]);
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

  /** SLiM 4's name for `haplosomesNonNull`. */
  get genomesNonNull(): Haplosome[] {
    return this.haplosomesNonNull;
  }

  private viewsOf(rows: ArrayLike<number>): Individual[] {
    const views: Individual[] = [];
    for (let i = 0; i < rows.length; i++) views.push(this.species.individual(rows[i]));
    return views;
  }

  private rowsAt(indices: ArrayLike<number> | undefined): Int32Array {
    const { members } = this.state;
    if (!indices) return members;
    const rows = new Int32Array(indices.length);
    for (let i = 0; i < rows.length; i++)
      rows[i] = members[checkInteger("an index", indices[i], 0, members.length - 1)];
    return rows;
  }

  subsetIndices(constraints: Constraints = {}): Int32Array {
    checkOptions("a choice of individuals", constraints, CONSTRAINTS);
    const matches = matcher(this.species.state, constraints);
    const { members } = this.state;
    const indices = new Int32Array(members.length);
    let count = 0;
    for (let i = 0; i < members.length; i++) if (matches(members[i])) indices[count++] = i;
    return watchMapping(indices.subarray(0, count));
  }

  subsetIndividuals(constraints: Constraints = {}): Individual[] {
    return this.viewsOf(this.rowsAt(this.subsetIndices(constraints)));
  }

  /** In random order. Without `replace`, there may be fewer than `size`. */
  sampleIndividuals(size: number, options: SampleOptions = {}): Individual[] {
    checkOptions("sampleIndividuals", options, SAMPLE_OPTIONS);
    const { species } = this;
    const { members, females } = this.state;
    const { replace = false, exclude, sex } = options;
    const fits = matcher(species.state, options);
    const excluded = exclude ? species.rowOf(exclude, "exclude") : -1;
    const matches = (row: number) => row !== excluded && fits(row);
    const ofSex = sex
      ? members.subarray(sex === "M" ? females : 0, sex === "F" ? females : undefined)
      : members;
    return this.viewsOf(sampleRows(ofSex, checkInteger("size", size, 0), species.random, matches, replace));
  }

  /** The coordinates of all individuals, or of those at `indices`, laid end to end. */
  spatialPositions(indices?: ArrayLike<number>): Float64Array {
    const dimensions = this.species.state.requireSpace("spatialPositions");
    const rows = this.rowsAt(indices);
    const { place } = this.table;
    const points = new Float64Array(rows.length * dimensions);
    for (let i = 0, to = 0; i < rows.length; i++, to += dimensions) {
      const from = 3 * rows[i];
      points[to] = place[from];
      if (dimensions > 1) points[to + 1] = place[from + 1];
      if (dimensions > 2) points[to + 2] = place[from + 2];
    }
    return points;
  }

  setSpatialPositions(points: ArrayLike<number>, indices?: ArrayLike<number>): void {
    const dimensions = this.species.state.requireSpace("setSpatialPositions");
    const rows = this.rowsAt(indices);
    const { place } = this.table;
    refuseTruncated("coordinates", points);
    checkLength("coordinates", points, rows.length * dimensions);
    for (let i = 0; i < rows.length; i++)
      for (let axis = 0; axis < dimensions; axis++)
        place[3 * rows[i] + axis] = checkNumber("a coordinate", points[i * dimensions + axis]);
  }

  ages(indices?: ArrayLike<number>): Int32Array {
    this.species.state.community.requireModel("nonWF", "age");
    return watchMapping(takeValues(this.table.age, this.rowsAt(indices)));
  }

  setAges(ages: Values, indices?: ArrayLike<number>): void {
    this.species.state.community.requireModel("nonWF", "age");
    const rows = this.rowsAt(indices);
    const values = spread("ages", ages, rows.length);
    const { age } = this.table;
    for (let i = 0; i < rows.length; i++) age[rows[i]] = checkInteger("age", values[i], 0, MAX_AGE);
  }

  /** Sets the individuals' own `fitnessScaling`. */
  setFitnessScaling(factors: Values, indices?: ArrayLike<number>): void {
    const rows = this.rowsAt(indices);
    const values = spread("factors", factors, rows.length);
    refuseTruncated("factors", values);
    const { scaling } = this.table;
    this.table.isScaled = true;
    this.species.state.noteFitnessChange();
    for (let i = 0; i < rows.length; i++) scaling[rows[i]] = checkFactor("fitnessScaling", values[i]);
  }

  /** The fitness of each individual when it was last worked out. */
  cachedFitness(indices?: ArrayLike<number>): Float64Array {
    const values = takeValues(this.table.fitness, this.rowsAt(indices));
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
