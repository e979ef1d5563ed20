import { withRoom } from "../../model/grow.js";
import { LIMITS } from "../../model/limits.js";
import {
  createMutations,
  dropFirstMutations,
  firstMutations,
  halvesOf,
  type Mutations,
  sliceMutations,
} from "../../model/mutations.js";

export interface MutationProblem {
  message: string;
  /** Whether a longer chromosome might mend it. */
  isOutside?: boolean;
}

/** Some mutations, each with the file's own number for it, by which haplosomes cite it. */
export interface MutationBatch {
  mutations: Mutations;
  index: Int32Array;
}

const BATCH_ROWS = 4096;

/** The mutation or substitution records of a file being read, in the file's order. */
export class MutationList {
  /** Of all rows, those that were handed on too. */
  count = 0;
  /** These three have spare rows, and `addRow` may replace them. */
  columns: Mutations;
  idHalves: Int32Array;
  private index: Int32Array;
  private rows = 0;

  /** `onBatch` must copy the rows that it is handed as they mount up. Neighbours at one position stay in one batch. */
  constructor(
    expected = 64,
    private readonly onBatch?: (batch: MutationBatch) => void,
  ) {
    this.columns = createMutations(Math.min(Math.max(expected, 1), BATCH_ROWS));
    this.idHalves = halvesOf(this.columns.id);
    this.index = new Int32Array(this.columns.count);
  }

  /** Returns the new row of `columns`, in which every fact is absent. */
  addRow(index: number): number {
    if (this.rows === this.index.length) this.makeRoom();
    this.index[this.rows] = index;
    this.count++;
    return this.rows++;
  }

  /** What is wrong with the last row, if anything. */
  problemOfLast(length: number = LIMITS.position + 1): MutationProblem | undefined {
    const row = this.rows - 1;
    const { position, id, type, nucleotide } = this.columns;
    if (position[row] < 0 || position[row] >= length)
      return {
        message: `the position ${position[row]} is outside the chromosome (0 to ${length - 1})`,
        isOutside: true,
      };
    if (this.idHalves[2 * row + 1] < 0) return { message: `the mutation id ${id[row]} is negative` };
    if (type[row] < 0) return { message: `the mutation type ${type[row]} is negative` };
    if (nucleotide[row] < -1 || nucleotide[row] > 3)
      return { message: `${nucleotide[row]} is not the code of a base` };
    return undefined;
  }

  /** The rows that have not been handed on. */
  rest(): MutationBatch {
    return this.firstRows(this.rows);
  }

  private firstRows(count: number): MutationBatch {
    return { mutations: firstMutations(this.columns, count), index: this.index.subarray(0, count) };
  }

  private makeRoom(): void {
    const { position } = this.columns;
    let cut = this.onBatch && this.rows >= BATCH_ROWS ? this.rows - 1 : 0;
    while (cut > 0 && position[cut - 1] === position[cut]) cut--;
    if (cut > 0) {
      this.onBatch?.(this.firstRows(cut));
      dropFirstMutations(this.columns, cut);
      this.index.copyWithin(0, cut);
      this.rows -= cut;
    }
    if (2 * this.rows <= this.index.length) return;
    this.columns = sliceMutations(this.columns, 0, 2 * this.index.length);
    this.idHalves = halvesOf(this.columns.id);
    this.index = withRoom(this.index, this.columns.count);
  }
}
