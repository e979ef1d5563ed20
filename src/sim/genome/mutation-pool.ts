import { withRoom } from "../../model/grow.js";
import { createMutations, sliceMutations } from "../../model/mutations.js";

export const EFFECTS = 4;
/** The further effect of a second copy. */
export const SECOND_COPY = 1;
/** The effect opposite a null haplosome. */
export const HEMIZYGOUS = 2;
/** Room for a mark, which costs no further read from memory here. */
export const LAST_CARRIER = 3;

const NO_ROW = 2 ** 30 - 1;

/** What fitness needs to know of a mutation type. */
export interface Dominance {
  readonly dominanceCoeff: number;
  readonly haploidDominanceCoeff: number;
  /** Whether a callback decides the effect, so that even a neutral mutation must be visited. */
  readonly isWatched: boolean;
}

/** The mutations of one chromosome, in columns. Each is named by its row, which it keeps until it is lost or fixed. */
export class MutationPool {
  table = createMutations(64);
  /** From `EFFECTS * row` on: the effect on fitness of one copy, and the numbers named above. */
  effects = new Float64Array(64 * EFFECTS);
  /** 1 where fitness must visit the mutation. */
  selected = new Uint8Array(64);
  selectedCount = 0;
  inUse = new Uint8Array(64);
  /** Scratch space for any one pass. */
  marks = new Uint8Array(64);
  /** No row from here on was ever used. */
  top = 0;
  private idWords = new Uint32Array(this.table.id.buffer);
  private firstReweighed = NO_ROW;
  private lastReweighed = -1;
  private readonly free: number[] = [];

  /** The caller fills in the rest of the row, and then calls `weigh`. */
  allocate(): number {
    const mutation = this.free.pop() ?? this.top++;
    if (mutation === this.table.count) this.grow(2 * mutation);
    this.inUse[mutation] = 1;
    return mutation;
  }

  /** Gives the mutation the id in `counter`, which has its low and its high half, and counts up. */
  takeId(mutation: number, counter: Uint32Array): void {
    this.idWords[2 * mutation] = counter[0];
    this.idWords[2 * mutation + 1] = counter[1];
    if (++counter[0] === 2 ** 32) counter[1]++;
  }

  private grow(count: number): void {
    this.table = sliceMutations(this.table, 0, count);
    this.idWords = new Uint32Array(this.table.id.buffer);
    this.effects = withRoom(this.effects, EFFECTS * count);
    this.selected = withRoom(this.selected, count);
    this.inUse = withRoom(this.inUse, count);
    this.marks = new Uint8Array(count);
  }

  /** Works out the mutation's effects. Returns whether it changed between neutral and selected. */
  weigh(mutation: number, type: Dominance): boolean {
    const s = this.table.selection[mutation];
    const isSelected = s !== 0 || type.isWatched;
    if (isSelected) {
      this.firstReweighed = Math.min(this.firstReweighed, mutation);
      this.lastReweighed = Math.max(this.lastReweighed, mutation);
      const heterozygous = Math.max(0, 1 + type.dominanceCoeff * s);
      this.effects[EFFECTS * mutation] = heterozygous;
      this.effects[EFFECTS * mutation + SECOND_COPY] = this.fullEffect(mutation) / heterozygous;
      this.effects[EFFECTS * mutation + HEMIZYGOUS] = Math.max(0, 1 + type.haploidDominanceCoeff * s);
    }
    const change = (isSelected ? 1 : 0) - this.selected[mutation];
    this.selected[mutation] += change;
    this.selectedCount += change;
    return change !== 0;
  }

  /** A range of rows that holds all whose effects were set since the last call. */
  takeReweighed(): [first: number, end: number] {
    const { firstReweighed, lastReweighed } = this;
    this.firstReweighed = NO_ROW;
    this.lastReweighed = -1;
    return [firstReweighed, lastReweighed + 1];
  }

  /** The effect of a homozygous mutation, or of one on a haploid chromosome. */
  fullEffect(mutation: number): number {
    return Math.max(0, 1 + this.table.selection[mutation]);
  }

  release(mutation: number): void {
    this.selectedCount -= this.selected[mutation];
    this.selected[mutation] = 0;
    this.inUse[mutation] = 0;
    this.free.push(mutation);
  }

  /** Sorts mutations by position and then id, which does not depend on how rows were reused. */
  sort(mutations: number[]): number[] {
    const { position, id } = this.table;
    return mutations.sort((a, b) => position[a] - position[b] || Number(id[a] - id[b]));
  }
}
