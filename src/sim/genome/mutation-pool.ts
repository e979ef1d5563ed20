import { createMutations, sliceMutations } from "../../model/mutations.js";
import { withRoom } from "./grow.js";

/** What fitness needs to know of a mutation type. */
export interface Dominance {
  readonly id: number;
  readonly dominanceCoeff: number;
  readonly haploidDominanceCoeff: number;
  /** Whether a callback decides the effect, so that even a neutral mutation must be visited. */
  readonly isWatched: boolean;
}

/** The mutations of one chromosome, in columns. A mutation keeps its slot until it is lost or fixed. */
export class MutationPool {
  table = createMutations(64);
  /** The effect on fitness of one copy at `2 * slot`, and at `2 * slot + 1` the further effect of a second. */
  effects = new Float64Array(128);
  /** Opposite a null haplosome. */
  hemizygousEffects = new Float64Array(64);
  /** 1 where fitness must visit the mutation. */
  selected = new Uint8Array(64);
  selectedCount = 0;
  inUse = new Uint8Array(64);
  /** Scratch space for any one pass. */
  marks = new Uint8Array(64);
  /** No slot from here on was ever used. */
  top = 0;
  private readonly free: number[] = [];

  /** The caller fills in the rest of the row, and then calls `weigh`. */
  allocate(): number {
    const slot = this.free.pop() ?? this.top++;
    if (slot === this.table.count) this.grow(2 * slot);
    this.inUse[slot] = 1;
    return slot;
  }

  private grow(count: number): void {
    this.table = sliceMutations(this.table, 0, count);
    this.effects = withRoom(this.effects, 2 * count);
    this.hemizygousEffects = withRoom(this.hemizygousEffects, count);
    this.selected = withRoom(this.selected, count);
    this.inUse = withRoom(this.inUse, count);
    this.marks = new Uint8Array(count);
  }

  /** Works out the mutation's effects. Returns whether it changed between neutral and selected. */
  weigh(slot: number, type: Dominance): boolean {
    const s = this.table.selection[slot];
    const heterozygous = Math.max(0, 1 + type.dominanceCoeff * s);
    this.effects[2 * slot] = heterozygous;
    this.effects[2 * slot + 1] = this.fullEffect(slot) / heterozygous;
    this.hemizygousEffects[slot] = Math.max(0, 1 + type.haploidDominanceCoeff * s);
    const change = (s !== 0 || type.isWatched ? 1 : 0) - this.selected[slot];
    this.selected[slot] += change;
    this.selectedCount += change;
    return change !== 0;
  }

  /** The effect of a homozygous mutation, or of one on a haploid chromosome. */
  fullEffect(slot: number): number {
    return Math.max(0, 1 + this.table.selection[slot]);
  }

  release(slot: number): void {
    this.selectedCount -= this.selected[slot];
    this.selected[slot] = 0;
    this.inUse[slot] = 0;
    this.free.push(slot);
  }

  /** Sorts slots by position and then id, which does not depend on how slots were reused. */
  sort(slots: number[]): number[] {
    const { position, id } = this.table;
    return slots.sort((a, b) => position[a] - position[b] || Number(id[a] - id[b]));
  }
}
