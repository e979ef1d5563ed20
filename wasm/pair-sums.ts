// AssemblyScript. Sums the strengths of an interaction over the pairs of points that are within reach of each other.
// The points are sorted by cell, as in src/sim/space/cell-index.ts.

import { strengths } from "./strengths";

const AXIS_BYTES = 40;
/** For each of three axes, the five doubles below, which the caller sets. An axis that does not wrap has an infinite period. */
export const GRID_AXES = memory.data(3 * AXIS_BYTES, 8);
const ORIGIN = 0;
const CELLS_PER_UNIT = 8;
const CELL_COUNT = 16;
const REACH = 24;
const PERIOD = 32;

// Runs are listed, their pairs collected, and those added, each in a loop of its own. No branch then depends on a
// distance, and only the pairs within reach cost an exponential.
const MOST_RUNS = 256;
const RUN_BYTES = 12;
/** For each run, a point, and the start and end of some that may be near it. */
const RUNS = memory.data(RUN_BYTES * (MOST_RUNS + 2), 4);
const BATCH_BYTES: usize = 8 * 1024;
/** For each pair, where its two sums are. */
const ENDS = memory.data(i32(BATCH_BYTES) + 16, 16);
/** For each pair, its squared distance and then its strength. */
const VALUES = memory.data(i32(BATCH_BYTES) + 16, 16);
let collectedBytes: usize = 0;

let columnBytes: usize = 0;
let hasZ = false;
let maxSquare = 0.0;
let kernelType = 0;
let kernelRate = 0.0;
let kernelPower = 0.0;

function addCollected(): void {
  const bytes = collectedBytes;
  for (let at: usize = 0; at < bytes; at += 16)
    v128.store(
      at,
      inline.always(strengths(v128.load(at, VALUES), kernelType, kernelRate, kernelPower)),
      VALUES,
    );
  for (let at: usize = 0; at < bytes; at += 8) {
    const strength = load<f64>(at, VALUES);
    const own = load<u32>(at, ENDS);
    const other = load<u32>(at, ENDS + 4);
    store<f64>(own, load<f64>(own) + strength);
    store<f64>(other, load<f64>(other) + strength);
  }
  collectedBytes = 0;
}

/** The squared distances of two points along one axis, the short way round. */
function squaresAlong(others: usize, own: v128, period: v128): v128 {
  const difference = f64x2.sub(v128.load(others), own);
  const roundabout = f64x2.sub(period, f64x2.abs(difference));
  return f64x2.pmin(f64x2.mul(difference, difference), f64x2.mul(roundabout, roundabout));
}

function periodOf(axis: i32): v128 {
  return v128.load64_splat(GRID_AXES + AXIS_BYTES * axis + PERIOD);
}

/** Points are given by where their sums are. The batch must have room for all from `start` up to `end`. */
function collect(own: usize, start: usize, end: usize): void {
  const stride = columnBytes;
  const x = v128.load64_splat(own + stride);
  const y = v128.load64_splat(own + 2 * stride);
  const xPeriod = periodOf(0);
  const yPeriod = periodOf(1);
  const limit = f64x2.splat(maxSquare);
  let at = collectedBytes;
  for (let other = start; other < end; other += 16) {
    let squares = f64x2.add(
      squaresAlong(other + stride, x, xPeriod),
      squaresAlong(other + 2 * stride, y, yPeriod),
    );
    if (hasZ)
      squares = f64x2.add(
        squares,
        squaresAlong(other + 3 * stride, v128.load64_splat(own + 3 * stride), periodOf(2)),
      );
    const areNear = i64x2.bitmask(f64x2.le(squares, limit));
    v128.store64_lane(at, squares, 0, VALUES);
    store<u32>(at, own, ENDS);
    store<u32>(at, other, ENDS + 4);
    at += (areNear & 1) << 3;
    v128.store64_lane(at, squares, 1, VALUES);
    store<u32>(at, own, ENDS);
    store<u32>(at, other + 8, ENDS + 4);
    at += ((areNear >> 1) & i32(other + 8 < end)) << 3;
  }
  collectedBytes = at;
}

function collectRuns(runsEnd: usize): void {
  for (let run = RUNS; run < runsEnd; run += RUN_BYTES) {
    const end = load<u32>(run, 8);
    let start: usize = load<u32>(run, 4);
    do {
      if (collectedBytes > BATCH_BYTES / 2) addCollected();
      inline.always(collect(load<u32>(run), start, min<usize>(end, start + BATCH_BYTES / 2)));
      start += BATCH_BYTES / 2;
    } while (start < end);
  }
}

/**
 * Notes at `run` the points after `own` in the cells whose starts are at `from` up to `to`, if there are any.
 * Returns the place for the next run.
 */
function addRun(run: usize, sums: usize, own: usize, from: usize, to: usize): usize {
  const start = max(sums + 8 * load<u32>(from), own + 8);
  const end = sums + 8 * load<u32>(to);
  store<u32>(run, own);
  store<u32>(run, start, 4);
  store<u32>(run, end, 8);
  return run + usize(start < end) * RUN_BYTES;
}

function cellCount(axis: i32): i32 {
  return i32(load<f64>(GRID_AXES + AXIS_BYTES * axis, CELL_COUNT));
}

/** The cells within reach of a point, as `CellAxis.cover` finds them: the first, and in the high half their number. */
function cover(axis: i32, own: usize): u64 {
  const facts = GRID_AXES + AXIS_BYTES * axis;
  const count = load<f64>(facts, CELL_COUNT);
  const scale = load<f64>(facts, CELLS_PER_UNIT);
  const offset = load<f64>(own + columnBytes * (axis + 1)) - load<f64>(facts, ORIGIN);
  const low = floor((offset - load<f64>(facts, REACH)) * scale);
  const spanned = floor((offset + load<f64>(facts, REACH)) * scale) - low + 1;
  if (!(spanned < count)) return u64(i64(count)) << 32;
  const first = low >= 0 && low < count ? low : low - count * floor(low / count);
  return u64(i64(first)) | (u64(i64(spanned)) << 32);
}

/**
 * `sums` and the coordinates x, y and z are four columns of doubles, each with a spare entry after those of the
 * `count` points. `starts` has the number of the first point of each cell, and then `count`.
 */
export function sumOverPairs(
  sums: usize,
  count: i32,
  starts: usize,
  dimensions: i32,
  limit: f64,
  type: i32,
  rate: f64,
  power: f64,
): void {
  columnBytes = 8 * (count + 1);
  hasZ = dimensions > 2;
  maxSquare = limit;
  kernelType = type;
  kernelRate = rate;
  kernelPower = power;
  const xCount = cellCount(0);
  const yCount = cellCount(1);
  const zCount = cellCount(2);
  let run = RUNS;
  for (let own = sums; own < sums + 8 * count; own += 8) {
    const x = inline.always(cover(0, own));
    const y = inline.always(cover(1, own));
    const z = hasZ ? cover(2, own) : u64(1) << 32;
    const xEnd = i32(x) + i32(x >> 32);
    for (let k = i32(z); k < i32(z) + i32(z >> 32); k++) {
      for (let j = i32(y); j < i32(y) + i32(y >> 32); j++) {
        const row =
          starts + 4 * xCount * ((k < zCount ? k : k - zCount) * yCount + (j < yCount ? j : j - yCount));
        run = inline.always(addRun(run, sums, own, row + 4 * i32(x), row + 4 * min(xEnd, xCount)));
        if (xEnd > xCount) run = addRun(run, sums, own, row, row + 4 * (xEnd - xCount));
        if (run < RUNS + RUN_BYTES * MOST_RUNS) continue;
        collectRuns(run);
        run = RUNS;
      }
    }
  }
  collectRuns(run);
  addCollected();
}
