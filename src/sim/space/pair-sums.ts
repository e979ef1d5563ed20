import { type Global, Kernels } from "../../io/kernels.js";
import type { CellAxis } from "./cell-axis.js";
import { KERNEL_TYPES, type Kernel } from "./kernel.js";

/** What wasm/pair-sums.ts exports; see there. */
interface PairKernel {
  GRID_AXES: Global;
  sumOverPairs(...parameters: number[]): void;
}

/** Points that are sorted by cell, as a `CellIndex` holds them. */
interface Grid {
  readonly coordinates: Float64Array;
  readonly starts: Int32Array;
  readonly axes: readonly CellAxis[];
  readonly periods: Float64Array;
  readonly dimensions: number;
  readonly maxDistance: number;
}

const ROLE = "pair sums";

/** Each point's sum of a kernel with a peak of 1 over the others. Read them at once, since the next call takes their memory. */
export function sumsOverPairs(grid: Grid, kernel: Kernel): Float64Array {
  const { coordinates, starts, axes, periods, dimensions, maxDistance } = grid;
  const kernels = Kernels.take<PairKernel>(ROLE);
  const { FREE, GRID_AXES, sumOverPairs } = kernels.exports;
  const count = coordinates.length / 3;
  const startsAt = FREE.value + 32 * (count + 1);
  kernels.reserve(startsAt + starts.byteLength);
  const { buffer } = kernels.bytes;
  const columns = new Float64Array(buffer, FREE.value, 4 * (count + 1)).fill(0);
  for (let axis = 0; axis < dimensions; axis++)
    for (let point = 0, to = (axis + 1) * (count + 1); point < count; point++)
      columns[to + point] = coordinates[3 * point + axis];
  new Int32Array(buffer, startsAt).set(starts);
  new Float64Array(buffer, GRID_AXES.value).set(
    axes.flatMap((axis, i) => [axis.origin, axis.scale, axis.count, axis.reach(maxDistance), periods[i]]),
  );
  const type = KERNEL_TYPES.indexOf(kernel.type);
  sumOverPairs(FREE.value, count, startsAt, dimensions, maxDistance ** 2, type, kernel.rate, kernel.power);
  kernels.release(ROLE);
  return columns;
}
