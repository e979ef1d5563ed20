import { Transpose } from "../../io/transpose.js";
import { getBit, setBit, wordsFor } from "../../model/bits.js";
import { InputError } from "../../model/errors.js";
import type { Job } from "../../model/job.js";
import type { ChangeNote } from "../../model/report.js";
import { IndexMap } from "../common/index-map.js";
import type { MutationStore } from "../common/mutation-store.js";
import type { Reading } from "./reading.js";

export type IndexList = Uint16Array | Int32Array;

/** A list is read in parts that stay in the cache. */
export const PART_INDICES = 2 ** 13;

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
  readonly rows: Transpose;
  /** For each row: how many mutations it lists, or -1 for a null haplosome. */
  readonly sizes: number[] = [];
  private readonly indexMap: IndexMap;
  private readonly columns: Int32Array;
  /** The haplosome being read: its bits, their number and the highest, and what was wrong with its list. */
  private readonly row: Uint32Array;
  private size = 0;
  private last = -1;
  private isUnsorted = false;
  private hasRepeats = false;
  private hasUnknown = false;

  constructor(
    readonly mutations: MutationStore,
    memory: number,
    private readonly input: Reading,
    private readonly job: Job,
    haplosomeCount?: number,
  ) {
    this.indexMap = new IndexMap(mutations, input.place);
    this.columns = new Int32Array(this.indexMap.dense ? Math.min(mutations.count + 1, PART_INDICES) : 0);
    this.row = new Uint32Array(wordsFor(mutations.count));
    const left = memory - mutations.heldBytes - this.indexMap.heldBytes;
    this.rows = new Transpose(mutations.count, left, haplosomeCount);
  }

  /** Adds a part of its list to the haplosome being read. */
  mark(indices: IndexList, count: number): void {
    const columns = this.columnsOf(indices, count);
    for (let i = 0; i < count; i++) {
      i = this.markAscending(columns, i, count);
      if (i < count) this.markOther(indices[i]);
    }
    this.size += count;
  }

  endHaplosome(isNull = false): void {
    const { job, input } = this;
    if (this.isUnsorted) job.report.note(UNSORTED_HAPLOSOME, 1, input.place);
    if (this.hasRepeats) job.report.note(REPEATED_IN_HAPLOSOME, 1, input.place);
    this.rows.append(this.row);
    this.sizes.push(isNull ? -1 : this.size);
    this.row.fill(0);
    this.size = 0;
    this.last = -1;
    this.isUnsorted = this.hasRepeats = this.hasUnknown = false;
  }

  /** -1 stands for an index that needs a closer look. */
  private columnsOf(indices: IndexList, count: number): IndexList {
    const { columns } = this;
    const { dense } = this.indexMap;
    if (!dense) return indices;
    for (let i = 0; i < count; i++)
      columns[i] = indices[i] >= 0 && indices[i] < dense.length ? dense[indices[i]] : -1;
    return columns;
  }

  /** The quick way, for as long as the columns ascend. Returns where it stopped. */
  private markAscending(columns: IndexList, from: number, count: number): number {
    const { row } = this;
    const known = this.mutations.count | 0;
    let last = this.last | 0;
    let i = from;
    for (; i < count; i++) {
      const column = columns[i];
      if (column <= last || column >= known) break;
      row[column >> 5] |= 1 << column;
      last = column;
    }
    this.last = last;
    return i;
  }

  private markOther(index: number): void {
    const column = this.indexMap.find(index);
    if (column >= 0) {
      if (getBit(this.row, column)) this.hasRepeats = true;
      this.isUnsorted ||= !this.mutations.sharePosition(column, this.last);
      setBit(this.row, column);
      this.last = Math.max(this.last, column);
    } else if (!this.hasUnknown) {
      this.hasUnknown = true;
      this.input.fault(
        new InputError(`a haplosome cites the mutation index ${index}, which is not defined`, {
          place: this.input.place,
          remedy: "Haplosomes cite the first field of a mutation's record, not its id.",
        }),
      );
    }
  }
}
