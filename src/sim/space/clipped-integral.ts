import { type Grid, linearValue, mapLines } from "./grid.js";
import type { Kernel } from "./kernel.js";
import type { Region } from "./region.js";

/** Steps along each axis of the table, by the number of axes. */
const STEPS = [4096, 512, 96];

/**
 * The integral of a kernel over the part of its reach that lies within bounds. A table holds the integral over
 * each box that has one corner at the kernel's centre; the answer is the sum of the boxes on every side.
 * The table's steps widen with distance, so that a narrow peak is resolved as well as a long tail.
 */
export class ClippedIntegral {
  private readonly table: Grid;
  private readonly fractions = new Float64Array(3);

  constructor(
    private readonly kernel: Kernel,
    private readonly dimensions: number,
  ) {
    kernel.requireFiniteReach("for a density or an integral");
    const steps = STEPS[dimensions - 1];
    const edges = Float64Array.from({ length: steps + 1 }, (_, i) => kernel.maxDistance * (i / steps) ** 2);
    const values = new Float64Array(steps ** dimensions).map((_, cell) => this.overCell(cell, edges));
    this.table = { size: Array(dimensions).fill(steps), values };
    for (let axis = 0; axis < dimensions; axis++) {
      this.table = mapLines(this.table, axis, steps + 1, (line, sums) => {
        for (let i = 0; i < steps; i++) sums[i + 1] = sums[i] + line[i];
      });
    }
  }

  /** Far from any edge. */
  get whole(): number {
    return 2 ** this.dimensions * this.table.values[this.table.values.length - 1];
  }

  /** Around the point that starts at `at`, which must be within the region. */
  around(points: Float64Array, at: number, region: Region): number {
    const { dimensions, fractions } = this;
    let sum = 0;
    for (let sides = 0; sides < 2 ** dimensions; sides++) {
      for (let axis = 0; axis < dimensions; axis++) {
        const edge = (sides >> axis) & 1 ? region.upper[axis] : region.lower[axis];
        const room = region.isPeriodic(axis) ? Infinity : Math.abs(points[at + axis] - edge);
        fractions[axis] = Math.sqrt(Math.min(room / this.kernel.maxDistance, 1));
      }
      sum += linearValue(this.table, fractions);
    }
    return sum;
  }

  private overCell(cell: number, edges: Float64Array): number {
    const steps = edges.length - 1;
    let [volume, square, diagonal] = [1, 0, 0];
    for (let axis = 0, rest = cell; axis < this.dimensions; axis++, rest = Math.floor(rest / steps)) {
      const width = edges[(rest % steps) + 1] - edges[rest % steps];
      const middle = edges[rest % steps] + width / 2;
      volume *= width;
      square += middle * middle;
      diagonal += (width * middle) ** 2;
    }
    // A cell that the kernel's rim passes through counts in part, by its depth along the radius.
    const inside = 0.5 + (this.kernel.maxDistance - Math.sqrt(square)) / Math.sqrt(diagonal / square);
    return inside <= 0 ? 0 : Math.min(inside, 1) * volume * this.kernel.at(square);
  }
}
