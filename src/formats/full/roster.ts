import type { Sex } from "../../model/chromosome.js";
import type { SlimHeader } from "../../model/dataset.js";
import { InputError, type Place } from "../../model/errors.js";
import type { Individual, Subpopulation } from "../../model/header.js";
import { checkLimit, LIMITS } from "../../model/limits.js";

/** A subpopulation as a population file states it. */
export interface SubpopulationRecord {
  id: number;
  size: number;
  /** Absent for hermaphrodites. */
  maleFraction?: number;
  tag?: bigint;
}

/** SLiM makes this many of the last individuals male. */
export const malesOf = (size: number, maleFraction: number): number => Math.round(maleFraction * size);

export function sexAt({ size, maleFraction }: SubpopulationRecord, index: number): Sex {
  if (maleFraction === undefined) return "H";
  return index < size - malesOf(size, maleFraction) ? "F" : "M";
}

/** The subpopulations of a file being read, and where their individuals stand in the whole population. */
export class Roster {
  size = 0;
  /** By ascending id, which is the order of the individuals. Set by `close`. */
  records: SubpopulationRecord[] = [];
  private readonly byId = new Map<number, SubpopulationRecord & { first: number }>();

  add(record: SubpopulationRecord, place: Place): void {
    const { id, size, maleFraction = 0 } = record;
    const refuse = (problem: string) => new InputError(`subpopulation p${id} ${problem}`, { place });
    if (id < 0 || size < 0) throw refuse(`has a negative id or size (${size})`);
    if (this.byId.has(id)) throw refuse("is listed twice");
    if (!(maleFraction >= 0 && maleFraction <= 1)) throw refuse(`has the male fraction ${maleFraction}`);
    this.size += size;
    checkLimit("the number of individuals", this.size, LIMITS.individuals, place);
    this.byId.set(id, { ...record, first: 0 });
  }

  /** Ends the list. */
  close(): this {
    const records = [...this.byId.values()].sort((a, b) => a.id - b.id);
    let first = 0;
    for (const record of records) {
      record.first = first;
      first += record.size;
    }
    this.records = records;
    return this;
  }

  /** The number of an individual in the whole population, or -1 if there is no such individual. */
  find(subpopulation: number, index: number): number {
    const record = this.byId.get(subpopulation);
    return record && index >= 0 && index < record.size ? record.first + index : -1;
  }
}

/** The individuals that the records imply, with the facts that were found for some, by their number. */
export function individualsOf(
  records: readonly SubpopulationRecord[],
  facts: ReadonlyMap<number, Individual>,
): Individual[] {
  const individuals: Individual[] = [];
  for (const record of records) {
    for (let k = 0; k < record.size; k++)
      individuals.push({ subpopulation: record.id, sex: sexAt(record, k), ...facts.get(individuals.length) });
  }
  return individuals;
}

export function subpopulationOf(
  { id, maleFraction, tag }: SubpopulationRecord,
  isWF: boolean,
): Subpopulation {
  const subpopulation: Subpopulation = { id };
  if (isWF && maleFraction !== undefined) subpopulation.maleFraction = maleFraction;
  if (tag !== undefined) subpopulation.tag = tag;
  return subpopulation;
}

/** The records to write, each with a male fraction from which SLiM derives the true sexes. */
export function recordsOf({ individuals, subpopulations }: SlimHeader): SubpopulationRecord[] {
  const tallies = new Map(subpopulations.map(({ id }) => [id, { size: 0, males: 0 }]));
  for (const { subpopulation, sex } of individuals) {
    const tally = tallies.get(subpopulation);
    if (!tally) throw new Error(`the header lacks subpopulation p${subpopulation}`);
    tally.size++;
    if (sex === "M") tally.males++;
  }
  const isSexual =
    individuals.some(({ sex }) => sex !== "H") ||
    (individuals.length === 0 && subpopulations.some(({ maleFraction }) => maleFraction !== undefined));
  return subpopulations.map(({ id, maleFraction, tag }) => {
    const { size = 0, males = 0 } = tallies.get(id) ?? {};
    if (!isSexual) return { id, size, tag };
    const fits = maleFraction !== undefined && malesOf(size, maleFraction) === males;
    return { id, size, tag, maleFraction: fits ? maleFraction : males / Math.max(size, 1) };
  });
}

/** Each individual's index within its subpopulation. */
export const indicesWithin = (records: readonly SubpopulationRecord[]): number[] =>
  records.flatMap(({ size }) => Array.from({ length: size }, (_, k) => k));
