import { type CellAxis, layOutCells } from "./cell-axis.js";
import type { Kernel } from "./kernel.js";
import { sumsOverPairs } from "./pair-sums.js";

/** Up to this many nearest points are kept in order as they are found, which is quicker than sorting all. */
const FEW = 16;

/** Points that were found, and the squares of their distances. */
export interface Neighbors {
  ids: number[];
  squares: number[];
}

/**
 * Finds the points near a place. They are sorted by the cell of a grid that they lie in, so a search reads a few
 * runs of memory; a point's position in that order is its rank.
 */
export class CellIndex {
  /** The id of the point in each rank. */
  private readonly ids: Int32Array;
  /** Three for each rank; an unused axis is 0. */
  readonly coordinates: Float64Array;
  /** The first rank of each cell. */
  readonly starts: Int32Array;
  readonly axes: CellAxis[];
  readonly periods: Float64Array;
  readonly dimensions: number;
  private readonly wraps: boolean;
  private readonly side: number;
  // The place that is searched around, and the result.
  private readonly center = new Float64Array(3);
  /** The start and end of each run of ranks that must be read. */
  private readonly runs: Int32Array;
  private readonly ranks: Int32Array;
  private readonly squares: Float64Array;

  /** `members` are the ids of the `places` to index. `periods` has one entry for each of their axes. */
  constructor(
    places: Float64Array,
    members: Int32Array,
    periods: readonly number[],
    readonly maxDistance: number,
  ) {
    const { length } = members;
    this.dimensions = periods.length;
    this.periods = Float64Array.from([0, 1, 2], (axis) => periods[axis] ?? Infinity);
    this.wraps = periods.some(Number.isFinite);
    ({ axes: this.axes, side: this.side } = layOutCells(places, periods, length, maxDistance));
    this.ids = new Int32Array(length);
    this.coordinates = new Float64Array(3 * length);
    this.starts = new Int32Array(this.axes.reduce((cells, axis) => cells * axis.count, 1) + 1);
    this.runs = new Int32Array(4 * this.axes[1].count * this.axes[2].count);
    this.ranks = new Int32Array(length);
    this.squares = new Float64Array(length);
    this.sortByCell(places, members);
    this.copyPlaces(places);
  }

  /** The points within `maxDistance` of the place that starts at `at`, but for the one whose id is `except`. */
  around(place: Float64Array, at: number, except: number): Neighbors {
    for (let axis = 0; axis < this.dimensions; axis++) this.center[axis] = place[at + axis];
    const found = this.search(this.maxDistance);
    const neighbors: Neighbors = { ids: [], squares: [] };
    for (let i = 0; i < found; i++) {
      const id = this.ids[this.ranks[i]];
      if (id === except) continue;
      neighbors.ids.push(id);
      neighbors.squares.push(this.squares[i]);
    }
    return neighbors;
  }

  /** The ids of up to `count` of the points that `around` gives, nearest first; of equals, the lowest id first. */
  nearest(place: Float64Array, at: number, except: number, count: number): number[] {
    const { maxDistance } = this;
    for (let axis = 0; axis < this.dimensions; axis++) this.center[axis] = place[at + axis];
    const spread = this.dimensions === 2 ? Math.sqrt(count + 1) : (count + 1) ** (1 / this.dimensions);
    let radius = Math.min((this.side / 2) * spread || Infinity, maxDistance);
    let found = this.search(radius);
    // One more than `count`, since `except` may be among them.
    while (found <= count && radius < maxDistance) {
      // Once every cell is read, a search to the limit costs no more than the next step would.
      const readAll = this.axes.every((axis) => axis.length === axis.count);
      radius = readAll ? maxDistance : Math.min(2 * radius, maxDistance);
      found = this.search(radius);
    }
    const { ids, ranks, squares } = this;
    const compare = (a: number, b: number) => squares[a] - squares[b] || ids[ranks[a]] - ids[ranks[b]];
    const best: number[] = [];
    for (let i = 0; i < found; i++) {
      if (ids[ranks[i]] === except) continue;
      let to = best.length;
      if (count <= FEW)
        for (; to > 0 && compare(i, best[to - 1]) < 0; to--) if (to < count) best[to] = best[to - 1];
      if (to < count || count > FEW) best[to] = i;
    }
    return (count > FEW ? best.sort(compare).slice(0, count) : best).map((i) => ids[ranks[i]]);
  }

  /**
   * For every point at once, the sum of `kernel` over the others within `maxDistance`, stored in `totals` by id.
   * Each pair is visited once and counts for both.
   */
  sumOverPairs(kernel: Kernel, totals: Float64Array): void {
    const { ids } = this;
    const sums = sumsOverPairs(this, kernel);
    for (let rank = 0; rank < ids.length; rank++) totals[ids[rank]] = kernel.peak * sums[rank];
  }

  private sortByCell(places: Float64Array, members: Int32Array): void {
    const { dimensions, ids, starts, ranks: cells } = this;
    for (let axis = dimensions - 1; axis >= 0; axis--) {
      const along = this.axes[axis];
      for (let i = 0; i < members.length; i++)
        cells[i] = cells[i] * along.count + along.cellOf(places[members[i] * dimensions + axis]);
    }
    for (let i = 0; i < members.length; i++) starts[cells[i]]++;
    for (let cell = 1; cell < starts.length; cell++) starts[cell] += starts[cell - 1];
    for (let i = members.length - 1; i >= 0; i--) ids[--starts[cells[i]]] = members[i];
  }

  /** A loop of its own, short enough for the processor to wait for many scattered reads at once. */
  private copyPlaces(places: Float64Array): void {
    const { coordinates, dimensions, ids } = this;
    for (let rank = 0; rank < ids.length; rank++) {
      const at = ids[rank] * dimensions;
      coordinates[3 * rank] = places[at];
      if (dimensions > 1) coordinates[3 * rank + 1] = places[at + 1];
      if (dimensions > 2) coordinates[3 * rank + 2] = places[at + 2];
    }
  }

  /** Lists the ranks that lie within `radius` of the center, and returns their number. */
  private search(radius: number): number {
    let found = 0;
    for (let i = 0, end = this.findRuns(radius); i < end; i += 2)
      found = this.scan(this.runs[i], this.runs[i + 1], radius * radius, found);
    return found;
  }

  /** Lists the runs of ranks in the cells within `radius` of the center. Returns the list's length. */
  private findRuns(radius: number): number {
    const { center, starts, runs } = this;
    const x = this.axes[0];
    const y = this.axes[1];
    const z = this.axes[2];
    x.cover(center[0], radius);
    y.cover(center[1], radius);
    z.cover(center[2], radius);
    const end = Math.min(x.first + x.length, x.count);
    const wrapped = x.first + x.length - end;
    let length = 0;
    for (let k = z.first; k < z.first + z.length; k++) {
      for (let j = y.first; j < y.first + y.length; j++) {
        const row = ((k < z.count ? k : k - z.count) * y.count + (j < y.count ? j : j - y.count)) * x.count;
        runs[length++] = starts[row + x.first];
        runs[length++] = starts[row + end];
        if (wrapped === 0) continue;
        runs[length++] = starts[row];
        runs[length++] = starts[row + wrapped];
      }
    }
    return length;
  }

  private scan(start: number, end: number, limit: number, alreadyFound: number): number {
    const { center, coordinates, periods, ranks, squares, wraps } = this;
    const x = center[0];
    const y = center[1];
    const z = center[2];
    let found = alreadyFound;
    // Each point is written whether or not it is kept: a branch would be mispredicted half of the time.
    if (!wraps && this.dimensions < 3) {
      for (let rank = start, at = 3 * start; rank < end; rank++, at += 3) {
        const dx = coordinates[at] - x;
        const dy = coordinates[at + 1] - y;
        const square = dx * dx + dy * dy;
        ranks[found] = rank;
        squares[found] = square;
        found = (found + +(square <= limit)) | 0;
      }
      return found;
    }
    for (let rank = start; rank < end; rank++) {
      let dx = coordinates[3 * rank] - x;
      let dy = coordinates[3 * rank + 1] - y;
      let dz = coordinates[3 * rank + 2] - z;
      if (wraps) {
        dx = shortWay(dx, periods[0]);
        dy = shortWay(dy, periods[1]);
        dz = shortWay(dz, periods[2]);
      }
      const square = dx * dx + dy * dy + dz * dz;
      ranks[found] = rank;
      squares[found] = square;
      found += Number(square <= limit);
    }
    return found;
  }
}

function shortWay(difference: number, period: number): number {
  const direct = Math.abs(difference);
  return direct + direct > period ? period - direct : direct;
}
