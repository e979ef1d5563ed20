/** Points in a cell of even sides, if they are spread evenly. */
const POINTS_PER_CELL = 4;
/** Cells along the first axis are read as one run, so finer ones trim a search at no cost. */
const FIRST_AXIS_SPLIT = 4;
/** Keeps cell numbers exact as doubles. */
const MAX_CELLS_SPANNED = 2 ** 40;
const ROUNDING = 2 ** -48;

/**
 * Cuts one axis into cells, whose numbers repeat after `count`. That joins the ends of a periodic axis. It also
 * lets cells stay as narrow as the search radius where a few clusters lie far apart: distant cells then share a
 * number, and the test of distance tells their points apart.
 */
export class CellAxis {
  /** The cells that the last `cover` found: `length` of them from `first` on, continuing at 0. */
  first = 0;
  length = 1;
  readonly scale: number;

  constructor(
    readonly origin: number,
    readonly extent: number,
    readonly count: number,
    widest: number,
  ) {
    const repeats = Math.min(Math.ceil(extent / count / widest), Math.floor(MAX_CELLS_SPANNED / count));
    this.scale = count === 1 ? 0 : (count * Math.max(repeats, 1)) / extent;
  }

  cellOf(value: number): number {
    return this.count === 1 ? 0 : this.fold(Math.floor((value - this.origin) * this.scale));
  }

  /** The radius with an allowance for rounding, around a value that is by default any within the extent. */
  reach(radius: number, value = Math.abs(this.origin) + this.extent): number {
    return radius + ROUNDING * (radius + Math.abs(value) + Math.abs(this.origin) + this.extent);
  }

  cover(value: number, radius: number): void {
    if (this.count === 1) return;
    const reach = this.reach(radius, value);
    const low = Math.floor((value - this.origin - reach) * this.scale);
    const spanned = Math.floor((value - this.origin + reach) * this.scale) - low + 1;
    const isPart = spanned < this.count;
    this.first = isPart ? this.fold(low) : 0;
    this.length = isPart ? spanned | 0 : this.count;
  }

  private fold(cell: number): number {
    return (cell >= 0 && cell < this.count ? cell : cell - this.count * Math.floor(cell / this.count)) | 0;
  }
}

/** The side of a cell that gives about `cells` of them. An axis thinner than that gets a single one. */
function evenSide(extents: readonly number[], cells: number): number {
  const used = extents.filter((extent) => extent > 0 && extent < Infinity).sort((a, b) => b - a);
  for (; used.length > 0; used.pop()) {
    const side = used.reduce(
      (volume, extent) => volume * extent ** (1 / used.length),
      cells ** (-1 / used.length),
    );
    if (side > 0 && side <= used[used.length - 1]) return side;
  }
  return Infinity;
}

function spanOf(places: Float64Array, periods: readonly number[], axis: number) {
  if (axis >= periods.length) return { origin: 0, extent: 0 };
  if (periods[axis] < Infinity) return { origin: 0, extent: periods[axis] };
  let low = Infinity;
  let high = -Infinity;
  for (let at = axis; at < places.length; at += periods.length) {
    if (places[at] < low) low = places[at];
    if (places[at] > high) high = places[at];
  }
  return low < high ? { origin: low, extent: high - low } : { origin: 0, extent: 0 };
}

/** Three axes for `pointCount` of the places, and the side that their cells would have without regard to `radius`. */
export function layOutCells(
  places: Float64Array,
  periods: readonly number[],
  pointCount: number,
  radius: number,
) {
  const spans = [0, 1, 2].map((axis) => spanOf(places, periods, axis));
  const extents = spans.map(({ extent }) => extent);
  const side = evenSide(extents, Math.max(1, pointCount / POINTS_PER_CELL));
  const axes = spans.map(({ origin, extent }, axis) => {
    const split = axis === 0 ? FIRST_AXIS_SPLIT : 1;
    const count = extent < Infinity ? Math.max(1, Math.floor(split * (extent / side))) : 1;
    return new CellAxis(origin, extent, count, radius);
  });
  return { axes, side };
}
