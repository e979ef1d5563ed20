import { withRoom } from "../../model/grow.js";
import type { Notes } from "../common/tagged.js";

/** An individual's own pedigree id, then those of its two parents and four grandparents. */
export const PEDIGREE_SIZE = 7;

export const NO_PARENT = -1;
const VACANT = -1;

// In place of an index, for those who are in no subpopulation.
export const NEWBORN = -1;
/** A newborn whose haplosomes the model promised not to use yet. */
export const DEFERRED = -2;
/** It stays readable until the next stage that needs its row. */
export const KILLED = -3;

export interface IndividualNotes extends Notes {
  tagF?: number;
  tagL?: (boolean | undefined)[];
  color?: string;
  name?: string;
  /** At twice the chromosome's index, and the next. */
  haplosomes?: (Notes | undefined)[];
}

/** The state of a species' individuals, in columns. Each is named by its row, which it keeps for life. */
export class IndividualTable {
  /** 1 for a male. */
  isMale = new Uint8Array(0);
  migrant = new Uint8Array(0);
  /** The id of its subpopulation, and its index there. */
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
  /** Of no use but to keep the compiler from dropping the reads of `prefetch`. */
  prefetched = 0;
  /** The objects that a model holds. One that is no longer here stands for an individual that is gone. */
  readonly views: ({ knownRow: number } | undefined)[] = [];
  readonly notes: (IndividualNotes | undefined)[] = [];
  /** Whether there has ever been a view or a note. */
  hasObjects = false;
  private free = new Int32Array(0);
  private freeCount = 0;

  /** `onGrow` is given the new number of rows. */
  constructor(private readonly onGrow: (rows: number) => void) {}

  /** A row for a new individual. Its sex, haplosomes and pedigree are for the caller to set. */
  allocate(home: number): number {
    if (this.freeCount === 0) this.grow();
    const row = this.free[--this.freeCount];
    this.home[row] = home;
    this.index[row] = NEWBORN;
    this.migrant[row] = 0;
    this.scaling[row] = 1;
    this.fitness[row] = Number.NaN;
    this.reproductiveOutput[row] = 0;
    return row;
  }

  /** As many calls of `allocate`, but by filling columns, since a WF generation takes long runs of rows. */
  allocateAll(home: number, count: number): Int32Array {
    const rows = new Int32Array(count);
    for (let i = 0; i < count; i++) {
      if (this.freeCount === 0) this.grow();
      rows[i] = this.free[--this.freeCount];
    }
    for (let start = 0, end = 1; start < count; start = end++) {
      while (end < count && rows[end] === rows[end - 1] + 1) end++;
      const [from, to] = [rows[start], rows[end - 1] + 1];
      this.home.fill(home, from, to);
      this.index.fill(NEWBORN, from, to);
      this.migrant.fill(0, from, to);
      this.scaling.fill(1, from, to);
      this.fitness.fill(Number.NaN, from, to);
      this.reproductiveOutput.fill(0, from, to);
    }
    return rows;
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
    this.free = new Int32Array(count);
    for (let row = count - 1; row >= old; row--) this.free[this.freeCount++] = row;
    this.home.fill(VACANT, old);
    for (let row = old; row < count; row++) this.views[row] = this.notes[row] = undefined;
    this.onGrow(count);
  }

  release(row: number): void {
    this.free[this.freeCount++] = row;
    this.home[row] = VACANT;
    if (this.hasObjects) this.views[row] = this.notes[row] = undefined;
  }

  /** Backwards, so that the next generation takes the rows in the same order. */
  releaseAll(rows: ArrayLike<number>): void {
    for (let i = rows.length - 1; i >= 0; i--) this.release(rows[i]);
  }

  /** Offspring then take rows in ascending order, so that passes over a subpopulation stream through memory. */
  orderFreeRows(): void {
    const { free, home } = this;
    for (let row = home.length - 1, count = 0; count < this.freeCount; row--) {
      free[count] = row;
      count += +(home[row] === VACANT);
    }
  }

  /** Reads what breeding will need of some individuals. In tight loops the cache misses overlap. */
  prefetch(rows: Int32Array, start: number, end: number, haplosomes: Int32Array): void {
    const { views, place, age, index, home } = this;
    let mixed = 0;
    for (let i = start; i < end; i++) mixed ^= views[rows[i]]?.knownRow ?? 0;
    for (let i = start; i < end; i++) {
      const row = rows[i];
      mixed ^= haplosomes[2 * row] ^ age[row] ^ index[row] ^ home[row] ^ +(place[3 * row] > 0);
    }
    this.prefetched = mixed;
  }

  notesOf(row: number): IndividualNotes {
    this.hasObjects = true;
    this.notes[row] ??= {};
    return this.notes[row];
  }

  haplosomeNotes(haplosome: number, chromosomeIndex: number): Notes {
    const notes = this.notesOf(haplosome >>> 1);
    const at = 2 * chromosomeIndex + (haplosome & 1);
    notes.haplosomes ??= [];
    notes.haplosomes[at] ??= {};
    return notes.haplosomes[at];
  }

  /** Gives a new individual its id and ancestors. */
  startPedigree(row: number, id: number, first: number, second: number): void {
    this.pedigree = withRoom(this.pedigree, PEDIGREE_SIZE * this.home.length);
    const { pedigree } = this;
    const at = PEDIGREE_SIZE * row;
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

/** A haplosome is named by twice its individual's row, or one more. These are both of each individual's. */
export const haplosomesOf = (rows: Int32Array): Int32Array =>
  new Int32Array(2 * rows.length).map((_, i) => 2 * rows[i >>> 1] + (i & 1));
