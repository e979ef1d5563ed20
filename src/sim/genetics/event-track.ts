import { withRoom } from "../../model/grow.js";
import type { Random } from "../common/random.js";
import type { Stretch } from "./rate-map.js";

const MAX_QUIET = 2 ** 30 - 1;

/**
 * Draws the bases of a gamete at which something happens, each with exactly its stretch's probability.
 *
 * A Poisson process of intensity -ln(1 - p) hits a base at least once with probability p. One such process
 * runs on through gamete after gamete, so a gamete without events costs no random draw.
 */
export class EventTrack<S extends Stretch = Stretch> {
  /** The last draw: ascending positions, and the index in `stretches` of each. */
  positions = new Float64Array(16);
  stretchAt = new Int32Array(16);
  readonly stretches: S[];
  private readonly intensities: Float64Array;
  private readonly before: Float64Array;
  private readonly total: number;
  /** How many gametes come before the one with the next event. */
  quiet = 0;
  /** Where the next event is in its gamete. */
  private untilNext = 0.5;

  constructor(
    stretches: readonly S[],
    private readonly random: Random,
  ) {
    this.stretches = stretches.filter(({ start, end, rate }) => rate > 0 && end >= start);
    this.intensities = Float64Array.from(
      this.stretches,
      ({ rate }) => -Math.log1p(-Math.min(rate, 1 - 1e-16)),
    );
    this.before = new Float64Array(this.stretches.length + 1);
    for (const [i, { start, end }] of this.stretches.entries())
      this.before[i + 1] = this.before[i] + this.intensities[i] * (end - start + 1);
    this.total = this.before[this.stretches.length];
    this.restart();
  }

  /** The process has no memory, so this changes nothing but that what follows depends on the seed alone. */
  restart(): void {
    this.skip(this.random.standardExponential());
  }

  /** Returns the number of events in the next gamete. */
  draw(): number {
    return this.quiet-- > 0 ? 0 : this.drawEvents();
  }

  /** A very long wait is cut short, and `drawEvents` then finds nothing and waits for the rest. */
  private skip(wait: number): void {
    const gametes = wait / this.total;
    this.quiet = gametes < MAX_QUIET ? gametes | 0 : MAX_QUIET;
    this.untilNext = Math.max(0, wait - this.quiet * this.total);
  }

  private drawEvents(): number {
    let count = 0;
    for (let index = 0; this.untilNext < this.total; this.untilNext += this.random.standardExponential()) {
      index = this.find(index);
      const { start, end } = this.stretches[index];
      const offset = Math.floor((this.untilNext - this.before[index]) / this.intensities[index]);
      const position = Math.min(end, start + offset);
      if (count > 0 && this.positions[count - 1] === position) continue;
      if (count === this.positions.length) {
        this.positions = withRoom(this.positions, count + 1);
        this.stretchAt = withRoom(this.stretchAt, count + 1);
      }
      this.positions[count] = position;
      this.stretchAt[count++] = index;
    }
    this.skip(this.untilNext - this.total);
    return count;
  }

  private find(from: number): number {
    let low = from;
    for (let high = this.stretches.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.before[middle] <= this.untilNext) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
