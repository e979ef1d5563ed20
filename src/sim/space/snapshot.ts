import { fail } from "../checks.js";
import type { Individual } from "../population/individual.js";
import type { Subpopulation } from "../population/subpopulation.js";
import { wrongArgument } from "./arguments.js";
import { CellIndex } from "./cell-index.js";
import { Region, type Spatiality, selectColumns } from "./region.js";

/** Returns the strength to use in place of `strength`. `distance` is NaN in an interaction without space. */
export type InteractionCallback = (context: {
  distance: number;
  strength: number;
  receiver: Individual;
  exerter: Individual;
}) => number;

export function firstIndices(count: number): Int32Array {
  const indices = new Int32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

/** A subpopulation as one interaction type saw it at `evaluate`. Its indexes are built when first asked for. */
export class Snapshot {
  readonly size: number;
  /** Along the interaction's axes only, like `places`. */
  readonly region: Region;
  readonly places: Float64Array;
  private readonly revision: number;
  private readonly exerterMask?: Uint8Array;
  private ofAll?: CellIndex;
  private ofExerters?: CellIndex;

  /** `exerters` is undefined if everyone may exert. */
  constructor(
    readonly subpop: Subpopulation,
    spatiality: Spatiality | "",
    private readonly maxDistance: number,
    private readonly exerters: Int32Array | undefined,
    readonly callbacks: readonly InteractionCallback[],
  ) {
    this.size = subpop.individualCount;
    this.revision = subpop.revision;
    this.region = spatiality ? subpop.region.select(spatiality) : new Region("", "");
    this.places = spatiality
      ? selectColumns(
          subpop.spatialPositions(),
          subpop.region.dimensions,
          subpop.region.columnsOf(spatiality),
        )
      : new Float64Array(0);
    if (exerters) {
      this.exerterMask = new Uint8Array(this.size);
      for (const index of exerters) this.exerterMask[index] = 1;
    }
    this.checkPlaces();
  }

  get isCurrent(): boolean {
    return this.revision === this.subpop.revision;
  }

  get allIndex(): CellIndex {
    this.ofAll ??= this.buildIndex(firstIndices(this.size));
    return this.ofAll;
  }

  get exerterIndex(): CellIndex {
    if (!this.exerters) return this.allIndex;
    this.ofExerters ??= this.buildIndex(this.exerters);
    return this.ofExerters;
  }

  exerts(index: number): boolean {
    return this.exerterMask === undefined || this.exerterMask[index] === 1;
  }

  /** A checked copy of a single point to search around. */
  point(point: ArrayLike<number>): Float64Array {
    const { region } = this;
    const checked = region.points("point", point);
    if (checked.length !== region.dimensions)
      throw wrongArgument("point", `a single [${[...region.axes].join(", ")}]`, point);
    if (checked.some((value, axis) => region.isPeriodic(axis) && (value < 0 || value > region.periods[axis])))
      throw wrongArgument("point", "within the periodic bounds", point, "Wrap it with pointPeriodic.");
    return checked;
  }

  private buildIndex(members: Int32Array): CellIndex {
    return new CellIndex(this.places, members, this.region.periods, this.maxDistance);
  }

  private checkPlaces(): void {
    const { places, region, subpop } = this;
    for (const [axis, period] of region.periods.entries()) {
      const periodic = region.isPeriodic(axis);
      // Beyond half the period, two individuals would be within reach both ways round.
      if (periodic && this.maxDistance >= period / 2)
        throw wrongArgument(
          "maxDistance",
          `under half of the periodic ${region.axes[axis]} axis, ${period / 2}`,
          this.maxDistance,
        );
      for (let at = axis; at < places.length; at += region.dimensions) {
        if (periodic ? places[at] >= 0 && places[at] <= period : Number.isFinite(places[at])) continue;
        fail(
          `individual ${Math.floor(at / region.dimensions)} of ${subpop.name} has ${region.axes[axis]} = ${places[at]}`,
          periodic
            ? `That axis is periodic, from 0 to ${period}: wrap places with pointPeriodic.`
            : "Give it a finite place.",
        );
      }
    }
  }
}
