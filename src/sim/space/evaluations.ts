import { fail, listOf, parseId, show } from "../checks.js";
import type { Community } from "../community.js";
import type { Individual } from "../population/individual.js";
import type { Subpopulation } from "../population/subpopulation.js";
import { Habitat } from "./habitat.js";
import { firstIndices, type Snapshot } from "./snapshot.js";

/** A subpopulation, or its id. */
export type SubpopChoice = Subpopulation | number | string;

/** Individuals of one subpopulation. The subpopulation itself stands for all of its own, and is the quickest. */
export type Members = Individual | readonly Individual[] | Subpopulation;

export const isSubpop = (value: unknown): value is Subpopulation => value instanceof Habitat;

/** The snapshots of one interaction type, and the way from a query's arguments to them. */
export class Evaluations {
  private readonly snapshots = new Map<Subpopulation, Snapshot>();

  constructor(
    private readonly community: Community,
    private readonly name: string,
  ) {}

  get areInUse(): boolean {
    return [...this.snapshots.values()].some(({ isCurrent }) => isCurrent);
  }

  add(snapshot: Snapshot): void {
    for (const [subpop, { isCurrent }] of this.snapshots) if (!isCurrent) this.snapshots.delete(subpop);
    this.snapshots.set(snapshot.subpop, snapshot);
  }

  clear(): void {
    this.snapshots.clear();
  }

  subpop(choice: SubpopChoice): Subpopulation {
    const id = isSubpop(choice) ? choice.id : parseId("p", choice);
    const found = this.community.allSubpopulations.find((subpop) => subpop.id === id);
    if (found && (found === choice || !isSubpop(choice))) return found;
    return fail(`p${id} is not a living subpopulation of this simulation`);
  }

  of(choice: SubpopChoice): Snapshot {
    const subpop = isSubpop(choice) ? choice : this.subpop(choice);
    const snapshot = this.snapshots.get(subpop);
    if (snapshot?.isCurrent) return snapshot;
    return fail(
      `${this.name} is not evaluated for p${subpop.id}${snapshot ? ", whose members have changed since it was" : ""}`,
      "Call evaluate first, and again after any birth, death or migration.",
    );
  }

  /** The snapshot that holds these individuals, and their indices; undefined for an empty list. */
  locate(argument: string, members: Members): { snapshot: Snapshot; indices: Int32Array } | undefined {
    if (isSubpop(members)) {
      const snapshot = this.of(members);
      return { snapshot, indices: firstIndices(snapshot.size) };
    }
    const individuals = listOf<Individual>(members);
    if (individuals.length === 0) return undefined;
    const { snapshot } = this.locateOne(argument, individuals[0]);
    const indices = new Int32Array(individuals.length);
    for (let i = 0; i < indices.length; i++) {
      indices[i] = indexOf(argument, individuals[i]);
      if (individuals[i].subpopulation !== snapshot.subpop)
        fail(`${argument} must all be in one subpopulation`);
    }
    return { snapshot, indices };
  }

  locateOne(argument: string, individual: Individual): { snapshot: Snapshot; index: number } {
    const index = indexOf(argument, individual);
    return { snapshot: this.of(individual.subpopulation), index };
  }
}

function indexOf(argument: string, individual: Individual): number {
  const index = individual?.index;
  if (typeof index !== "number") fail(`${argument} needs an individual, not ${show(individual)}`);
  if (index < 0)
    fail(`${argument} has an offspring that has not yet joined its subpopulation`, "Ask about its parent.");
  return index;
}
