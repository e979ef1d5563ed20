import { fail } from "../checks.js";
import { withRoom } from "../genome/grow.js";
import type { Species } from "../species.js";
import { Individual } from "./individual.js";
import type { Subpopulation } from "./subpopulation.js";

/** An individual's own pedigree id, then those of its two parents and four grandparents. */
export const PEDIGREE_SIZE = 7;

export const NO_PARENT = -1;
const VACANT = -1;

/** The state of a species' individuals, in columns. An individual keeps its slot for life. */
export class Roster {
  /** 1 for a male. */
  isMale = new Uint8Array(0);
  migrant = new Uint8Array(0);
  /** The id of its subpopulation, and its index there: -1 for an offspring that has yet to join. */
  home = new Int32Array(0);
  index = new Int32Array(0);
  age = new Int32Array(0);
  meanParentAge = new Float64Array(0);
  scaling = new Float64Array(0);
  /** NaN until it is first worked out. */
  fitness = new Float64Array(0);
  /** x, y and z. */
  place = new Float64Array(0);
  pedigree = new Float64Array(0);
  reproductiveOutput = new Int32Array(0);
  /** The first of its two nodes in the recorded genealogy. */
  node = new Int32Array(0);
  /** Whether any `scaling` may differ from 1. */
  isScaled = false;
  /** In a WF model, what `scaling` was when fitness was last worked out, unless it was all 1. */
  spentScaling: Float64Array | undefined = undefined;
  /** Changes with the living or their haplosomes, and so tells when a tally is out of date. */
  revision = 0;
  /** Of no use but to keep the compiler from dropping the reads of `prefetch`. */
  prefetched = 0.5;
  /** By ascending id. */
  subpopulations: Subpopulation[] = [];
  private free = new Int32Array(0);
  private freeCount = 0;
  private readonly views: (Individual | undefined)[] = [];
  private viewCount = 0;

  constructor(private readonly species: Species) {}

  /** A slot for a new individual. Its sex, haplosomes and pedigree are for the caller to set. */
  allocate(home: number): number {
    if (this.freeCount === 0) this.grow();
    const slot = this.free[--this.freeCount];
    this.home[slot] = home;
    this.index[slot] = -1;
    this.migrant[slot] = 0;
    this.scaling[slot] = 1;
    this.fitness[slot] = Number.NaN;
    this.reproductiveOutput[slot] = 0;
    return slot;
  }

  private grow(): void {
    const old = this.home.length;
    const count = Math.max(64, 2 * old);
    for (const name of ["isMale", "migrant"] as const) this[name] = withRoom(this[name], count);
    for (const name of ["home", "index", "age", "reproductiveOutput", "node"] as const)
      this[name] = withRoom(this[name], count);
    for (const name of ["meanParentAge", "scaling", "fitness"] as const)
      this[name] = withRoom(this[name], count);
    this.place = withRoom(this.place, 3 * count);
    if (this.species.tracksPedigrees) this.pedigree = withRoom(this.pedigree, PEDIGREE_SIZE * count);
    this.free = new Int32Array(count);
    for (let slot = count - 1; slot >= old; slot--) this.free[this.freeCount++] = slot;
    this.home.fill(VACANT, old);
    while (this.views.length < count) this.views.push(undefined);
    this.fitStores();
  }

  /** Gives each chromosome room for the haplosomes of every slot. */
  fitStores(): void {
    for (const { registry } of this.species.sealedChromosomes)
      registry.store.haplosomes = withRoom(registry.store.haplosomes, 2 * this.home.length);
  }

  release(slot: number): void {
    this.free[this.freeCount++] = slot;
    this.home[slot] = VACANT;
    const view = this.viewCount > 0 && this.views[slot];
    if (!view) return;
    view.knownSlot = -1;
    this.views[slot] = undefined;
    this.viewCount--;
  }

  /** Backwards, so that the next generation takes the slots in the same order. */
  releaseAll(slots: ArrayLike<number>): void {
    for (let i = slots.length - 1; i >= 0; i--) this.release(slots[i]);
  }

  /** Offspring then take slots in ascending order, so that passes over a subpopulation stream through memory. */
  orderFreeSlots(): void {
    const { free, home } = this;
    for (let slot = home.length - 1, count = 0; count < this.freeCount; slot--) {
      free[count] = slot;
      count += +(home[slot] === VACANT);
    }
  }

  /** Reads what breeding will need of some individuals. In one tight loop the cache misses overlap. */
  prefetch(slots: Int32Array, start: number, end: number): void {
    const { views, place, age, index, home, isMale, reproductiveOutput } = this;
    const haplosomes = this.species.sealedChromosomes[0]?.registry.store.haplosomes ?? place;
    let sum = 0;
    for (let i = start; i < end; i++) {
      const slot = slots[i];
      sum += (views[slot]?.knownSlot ?? 0) + place[3 * slot] + haplosomes[2 * slot];
      sum += age[slot] + index[slot] + home[slot] + isMale[slot] + reproductiveOutput[slot];
    }
    this.prefetched = sum;
  }

  view(slot: number): Individual {
    return this.views[slot] ?? this.createView(slot);
  }

  /** Tags, names and the like live on the view, so one without a view has none. */
  viewIfAny(slot: number): Individual | undefined {
    return this.views[slot];
  }

  private createView(slot: number): Individual {
    const view = new Individual(this.species, slot);
    for (let axis = this.species.dimensions; axis < 3; axis++) this.place[3 * slot + axis] = 0;
    this.views[slot] = view;
    this.viewCount++;
    return view;
  }

  /** The slot of a living individual of this species. */
  slotOf(individual: Individual, role: string): number {
    if (!(individual instanceof Individual)) fail(`${role} must be an Individual`);
    if (individual.species !== this.species) fail(`${role} belongs to another species`);
    return individual.slot;
  }

  /** The members of all subpopulations, in order. Not to be changed. */
  living(): Int32Array {
    return membersOf(this.subpopulations);
  }

  /** Gives a new individual its id and ancestors. */
  startPedigree(slot: number, id: number, first: number, second: number): void {
    const { pedigree } = this;
    const at = PEDIGREE_SIZE * slot;
    pedigree[at] = id;
    if (first === NO_PARENT) {
      pedigree.fill(-1, at + 1, at + PEDIGREE_SIZE);
      return;
    }
    for (let k = 0; k < 2; k++) {
      const parent = PEDIGREE_SIZE * (k === 0 ? first : second);
      pedigree[at + 1 + k] = pedigree[parent];
      pedigree[at + 3 + 2 * k] = pedigree[parent + 1];
      pedigree[at + 4 + 2 * k] = pedigree[parent + 2];
    }
  }
}

export function membersOf(subpopulations: readonly Subpopulation[]): Int32Array {
  if (subpopulations.length === 1) return subpopulations[0].members;
  const all = new Int32Array(subpopulations.reduce((sum, { members }) => sum + members.length, 0));
  let at = 0;
  for (const { members } of subpopulations) {
    all.set(members, at);
    at += members.length;
  }
  return all;
}
