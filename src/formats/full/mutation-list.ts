import { InputError, type Place } from "../../model/errors.js";
import { LIMITS } from "../../model/limits.js";
import { createMutations, type Mutations, sliceMutations } from "../../model/mutations.js";

/** The mutation or substitution records of a file being read, in the file's order. */
export class MutationList {
  count = 0;
  /** Has spare rows, and is replaced as it grows. */
  columns = createMutations(0);
  /** The file's own number for each record, which haplosomes cite. */
  readonly indices: number[] = [];
  /** The carriers of a mutation, or the fixation tick of a substitution. */
  readonly tallies: number[] = [];

  /** Returns the new row of `columns`. */
  addRow(): number {
    if (this.count === this.columns.count)
      this.columns = sliceMutations(this.columns, 0, 4 * this.count + 16);
    return this.count++;
  }

  /** What is wrong with the last row, if anything. */
  problemOfLast(length: number = LIMITS.position + 1): string | undefined {
    const row = this.count - 1;
    const { position, id, type, nucleotide } = this.columns;
    if (position[row] < 0 || position[row] >= length)
      return `the position ${position[row]} is outside the chromosome (0 to ${length - 1})`;
    if (id[row] < 0n) return `the mutation id ${id[row]} is negative`;
    if (type[row] < 0) return `the mutation type ${type[row]} is negative`;
    if (nucleotide[row] < -1 || nucleotide[row] > 3) return `${nucleotide[row]} is not the code of a base`;
    return undefined;
  }

  /** The rows by position, then id. */
  sortedRows(): number[] {
    const { position, id } = this.columns;
    const rows = Array.from({ length: this.count }, (_, row) => row);
    return rows.sort((a, b) => position[a] - position[b] || (id[a] < id[b] ? -1 : 1));
  }

  all(): Mutations {
    return sliceMutations(this.columns, 0, this.count);
  }
}

/** Finds the column of the mutation that a haplosome cites. */
export class IndexMap {
  /** By index, with -1 for gaps. SLiM's own indices count from 0, so they all fit. */
  readonly dense: Int32Array;
  private readonly sparse = new Map<number, number>();

  constructor(indexOfColumn: readonly number[], place: Place) {
    this.dense = new Int32Array(indexOfColumn.length).fill(-1);
    indexOfColumn.forEach((index, column) => {
      if (this.find(index) >= 0)
        throw new InputError(`two mutations above have the index ${index}`, {
          place,
          remedy: "Give each mutation of a chromosome its own number in the first field.",
        });
      if (index >= 0 && index < this.dense.length) this.dense[index] = column;
      else this.sparse.set(index, column);
    });
  }

  /** -1 for an index that no mutation has. */
  find(index: number): number {
    return index >= 0 && index < this.dense.length ? this.dense[index] : (this.sparse.get(index) ?? -1);
  }
}
