import { getBit, setBit, wordsFor } from "../../model/bits.js";

/** Keeps track of the slots that have been read, as a file may list them in any order. */
export class SlotChecklist {
  readonly slotOfRow: number[] = [];
  private readonly seen: Uint32Array;

  constructor(individuals: number) {
    this.seen = new Uint32Array(wordsFor(2 * individuals));
  }

  has(slot: number): boolean {
    return getBit(this.seen, slot) === 1;
  }

  /** Returns false if the slot was read before. */
  tick(slot: number): boolean {
    if (this.has(slot)) return false;
    setBit(this.seen, slot);
    this.slotOfRow.push(slot);
    return true;
  }
}
