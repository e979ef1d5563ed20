import { withRoom } from "../../model/grow.js";
import { sum } from "../common/checks.js";
import type { Notes } from "../common/tagged.js";
import type { Region } from "../space/region.js";

export class SubpopState {
  readonly notes: Notes = {};
  name: string | undefined = undefined;
  description = "";
  /** The rows of its individuals, females first. It is replaced, never changed. */
  members: Int32Array = new Int32Array(0);
  females = 0;
  /** Changes whenever the members may have. */
  revision = 0;
  isRemoved = false;
  /** The first `newbornCount` are offspring that join when reproduction is over. */
  private newborn = new Int32Array(0);
  private newbornCount = 0;
  /** The reproductive output of each of those who died last. */
  outputOfDead: number[] = [];
  scaling = 1;
  /** What `scaling` was when fitness was last worked out. */
  spentScaling = 1;

  // How a WF model makes the next generation.
  size = 0;
  sexRatio = 0;
  selfing = 0;
  /** For daughters, then sons. */
  cloning = [0, 0];
  readonly migration = new Map<SubpopState, number>();

  constructor(
    readonly id: number,
    /** Absent in a model without space. */
    public region: Region | undefined,
  ) {}

  addNewborn(row: number): void {
    if (this.newbornCount === this.newborn.length)
      this.newborn = withRoom(this.newborn, this.newbornCount + 1);
    this.newborn[this.newbornCount++] = row;
  }

  /** Those that were added since the last call. Copy them before adding more. */
  takeNewborn(): Int32Array {
    const rows = this.newborn.subarray(0, this.newbornCount);
    this.newbornCount = 0;
    return rows;
  }
}

export function membersOf(subpops: readonly SubpopState[]): Int32Array {
  return subpops.length === 1 ? subpops[0].members : joinRows(subpops.map(({ members }) => members));
}

export function joinRows(lists: readonly ArrayLike<number>[]): Int32Array {
  const all = new Int32Array(sum(lists.map(({ length }) => length)));
  let at = 0;
  for (const list of lists) {
    all.set(list, at);
    at += list.length;
  }
  return all;
}
