import { Transpose } from "../../io/transpose.js";
import { countBits, getBit, setBit, wordsFor } from "../../model/bits.js";
import { InputError } from "../../model/errors.js";
import type { Job } from "../../model/job.js";
import { type Mutations, takeMutations } from "../../model/mutations.js";
import type { ChangeNote } from "../../model/report.js";
import { IndexMap, type MutationList } from "./mutation-list.js";
import type { Reading } from "./reading.js";

export type IndexList = Uint16Array | Int32Array;

export const UNSORTED_HAPLOSOME: ChangeNote = {
  kind: "altered",
  code: "haplosome-unsorted",
  message: "haplosomes whose mutations were not in order of position were sorted",
};

export const REPEATED_IN_HAPLOSOME: ChangeNote = {
  kind: "altered",
  code: "haplosome-repeats",
  message: "haplosomes that list a mutation twice carry it once",
};

/** Gathers the haplosomes of one chromosome, in the file's order, as bit rows over its sorted mutations. */
export class HaplosomeTable {
  readonly mutations: Mutations;
  readonly rows: Transpose;
  /** For each row: how many mutations it lists, or -1 for a null haplosome. */
  readonly sizes: number[] = [];
  private readonly statedCounts: number[];
  private readonly indexMap: IndexMap;
  private readonly row: Uint32Array;

  constructor(
    list: MutationList,
    memory: number,
    private readonly input: Reading,
    private readonly job: Job,
  ) {
    const order = list.sortedRows();
    this.mutations = takeMutations(list.columns, order);
    this.statedCounts = order.map((row) => list.tallies[row]);
    this.indexMap = new IndexMap(
      order.map((row) => list.indices[row]),
      input.place,
    );
    this.row = new Uint32Array(wordsFor(list.count));
    this.rows = new Transpose(list.count, memory);
  }

  addNull(): void {
    this.rows.append(this.row.fill(0));
    this.sizes.push(-1);
  }

  add(indices: IndexList, count: number): void {
    this.row.fill(0);
    if (!this.markSorted(indices, count)) this.markAnyOrder(indices, count);
    this.rows.append(this.row);
    this.sizes.push(count);
  }

  /** Whether each mutation has as many carriers as its record says. */
  matchesStatedCounts(): boolean {
    return this.statedCounts.every((count, column) => count === countBits(this.rows.column(column)));
  }

  /** The quick way, for lists as SLiM writes them. Returns false on meeting anything else. */
  private markSorted(indices: IndexList, count: number): boolean {
    const { row } = this;
    const { dense } = this.indexMap;
    const { position } = this.mutations;
    const known = dense.length | 0;
    for (let i = 0, last = -1; i < count; i++) {
      const index = indices[i];
      if (index < 0 || index >= known) return false;
      const column = dense[index];
      if (column > last) last = column;
      else if (column < 0 || position[column] !== position[last] || getBit(row, column)) return false;
      row[column >> 5] |= 1 << column;
    }
    return true;
  }

  private markAnyOrder(indices: IndexList, count: number): void {
    const { position } = this.mutations;
    const { place } = this.input;
    const row = this.row.fill(0);
    let isSorted = true;
    for (let i = 0, last = 0; i < count; i++) {
      const column = this.indexMap.find(indices[i]);
      if (column < 0) {
        this.input.fault(
          new InputError(`a haplosome cites the mutation index ${indices[i]}, which is not defined`, {
            place,
            remedy: "Haplosomes cite the first field of a mutation's record, not its id.",
          }),
        );
        return;
      }
      isSorted &&= position[column] >= last;
      last = position[column];
      setBit(row, column);
    }
    if (!isSorted) this.job.report.note(UNSORTED_HAPLOSOME, 1, place);
    if (countBits(row) < count) this.job.report.note(REPEATED_IN_HAPLOSOME, 1, place);
  }
}
