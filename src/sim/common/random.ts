// biome-ignore-all lint/complexity/noArguments: surplus arguments are counted without appearing in the types
import { randomBinomial, randomGamma, randomPoisson } from "d3-random";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { AliasSampler } from "./alias-sampler.js";
import { finiteNumbers } from "./arguments.js";
import { checkInteger, checkOptions, fail } from "./checks.js";
import { firstIndices } from "./integer-arrays.js";

/** Spreads a seed over the generator's whole state (SplitMix64), so that neighbouring seeds are unrelated. */
function hashSeed(seed: number): number[] {
  if (!Number.isSafeInteger(seed)) fail(`the seed must be a whole number, not ${seed}`);
  return [1n, 2n].flatMap((step) => {
    let z = BigInt.asUintN(64, BigInt(seed) + step * 0x9e3779b97f4a7c15n);
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    z ^= z >> 31n;
    return [Number(BigInt.asIntN(32, z >> 32n)), Number(BigInt.asIntN(32, z))];
  });
}

export interface DrawOptions {
  replace?: boolean;
  /** One for each item. An item of weight 0 is never drawn. */
  weights?: ArrayLike<number>;
}

/** Eidos takes the number of draws first, so a surplus argument is a slip that would shift the others. */
function checked(signature: string, isProper: boolean, draw: number): number {
  if (isProper && typeof draw === "number" && !Number.isNaN(draw)) return draw;
  return fail(`the arguments do not suit ${signature}`, "Each call gives one draw.");
}

export const freshSeed = (): number => Math.floor(Math.random() * 2 ** 48);

/** The one source of chance in a simulation. Draw from it in your own blocks to keep a run reproducible. */
export class Random {
  private generator!: { next(): number };
  /** Normal draws come in pairs. NaN when the second has been used. */
  private spareNormal = Number.NaN;
  /** Coin tosses that have been drawn but not used, below a leading 1. */
  private coins = 1;
  private currentSeed!: number;
  private readonly source = () => this.fraction();
  private readonly gammaOf = randomGamma.source(this.source);
  /** A model draws from one shape again and again, and setting it up takes longer than a draw. */
  private lastGamma = { shape: 1, draw: this.gammaOf(1) };
  private readonly poissonOf = randomPoisson.source(this.source);
  private readonly binomialOf = randomBinomial.source(this.source);

  constructor(seed = freshSeed()) {
    this.setSeed(seed);
  }

  get seed(): number {
    return this.currentSeed;
  }

  setSeed(seed: number): void {
    this.generator = xoroshiro128plusFromState(hashSeed(seed));
    // Spare draws belong to the old seed.
    this.coins = 1;
    this.spareNormal = Number.NaN;
    this.currentSeed = seed;
  }

  /** @internal From 0 up to but not including 1, with 53 random bits. */
  fraction(): number {
    const { generator } = this;
    return ((generator.next() >>> 5) * 2 ** 26 + (generator.next() >>> 6)) * 2 ** -53;
  }

  /** From `min` up to but not including `max`. */
  uniform(min = 0, max = 1): number {
    if (!(min <= max))
      fail(`there is no uniform draw from ${min} to ${max}`, "Give both bounds, the lower first.");
    return checked("uniform(min, max)", arguments.length <= 2, min + (max - min) * this.fraction());
  }

  /** From 0, or from `start`, up to but not including `end`. */
  integer(end: number): number;
  integer(start: number, end: number): number;
  integer(first: number, second?: number): number {
    const start = second === undefined ? 0 : checkInteger("start", first);
    const end = checkInteger("end", second ?? first, start + 1);
    return checked("integer(start, end)", arguments.length <= 2, start + this.below(end - start));
  }

  /** @internal `integer` without its checks. */
  below(end: number): number {
    return Math.floor(this.fraction() * end);
  }

  /** 0 or 1. */
  coin(): number {
    if (arguments.length > 0) fail("a coin is always fair", "Use binomial(1, probability).");
    const coins = this.coins > 1 ? this.coins : (this.generator.next() >>> 3) | (1 << 29);
    this.coins = coins >> 1;
    return coins & 1;
  }

  /** Marsaglia's polar method. That of d3-random allocates for each draw, which dispersal would feel. */
  private standardNormal(): number {
    const spare = this.spareNormal;
    this.spareNormal = Number.NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.fraction() - 1;
      const y = 2 * this.fraction() - 1;
      const square = x * x + y * y;
      if (square === 0 || square > 1) continue;
      const stretch = Math.sqrt((-2 * Math.log(square)) / square);
      this.spareNormal = x * stretch;
      return y * stretch;
    }
  }

  /** @internal */
  fillStandardNormal(draws: Float64Array): void {
    for (let i = 0; i < draws.length; i++) draws[i] = this.standardNormal();
  }

  normal(mean = 0, sd = 1): number {
    return checked("normal(mean, sd)", arguments.length <= 2 && sd >= 0, mean + sd * this.standardNormal());
  }

  exponential(mean = 1): number {
    return checked("exponential(mean)", arguments.length <= 1, mean * this.standardExponential());
  }

  /** @internal */
  standardExponential(): number {
    return -Math.log(1 - this.fraction());
  }

  /** By mean and shape, as Eidos's `rgamma`. */
  gamma(mean: number, shape: number): number {
    if (shape > 0 && shape !== this.lastGamma.shape) this.lastGamma = { shape, draw: this.gammaOf(shape) };
    const draw = shape > 0 ? (mean / shape) * this.lastGamma.draw() : Number.NaN;
    return checked("gamma(mean, shape)", arguments.length <= 2, draw);
  }

  laplace(mean: number, scale: number): number {
    const draw = mean + (this.coin() ? scale : -scale) * this.exponential();
    return checked("laplace(mean, scale)", arguments.length <= 2 && scale >= 0, draw);
  }

  weibull(scale: number, shape: number): number {
    const draw = scale * this.exponential() ** (1 / shape);
    return checked("weibull(scale, shape)", arguments.length <= 2 && shape > 0, draw);
  }

  poisson(mean: number): number {
    if (!(mean >= 0 && mean < Infinity)) fail(`a Poisson mean cannot be ${mean}`);
    return checked("poisson(mean)", arguments.length <= 1, this.poissonOf(mean)());
  }

  binomial(trials: number, probability: number): number {
    if (!(Number.isSafeInteger(trials) && trials >= 0 && probability >= 0 && probability <= 1))
      fail(`there is no binomial draw of ${trials} trials with probability ${probability}`);
    return checked(
      "binomial(trials, probability)",
      arguments.length <= 2,
      this.binomialOf(trials, probability)(),
    );
  }

  /** `size` of the items, in the order in which they were drawn. */
  sample<T>(items: ArrayLike<T>, size: number, options: DrawOptions = {}): T[] {
    checkOptions("sample", options, ["replace", "weights"]);
    const weights = options.weights && finiteNumbers("weights", options.weights);
    if (weights && (weights.length !== items.length || weights.some((weight) => weight < 0)))
      fail(`sample needs ${items.length} weights, none of them negative`);
    const count = weights ? weights.reduce((above, weight) => above + Number(weight > 0), 0) : items.length;
    if (checkInteger("size", size, 0) > count && !(options.replace && count > 0))
      fail(
        `${size} cannot be drawn from ${count} items`,
        count > 0 ? "Set replace, or draw fewer." : undefined,
      );
    if (size === 0) return [];
    if (!weights) {
      // The first steps of a shuffle, which notes only the places that it has changed.
      const moved = new Map<number, number>();
      return Array.from({ length: size }, (_, i) => {
        if (options.replace) return items[this.below(count)];
        const j = i + this.below(count - i);
        const drawn = moved.get(j) ?? j;
        moved.set(j, moved.get(i) ?? i);
        return items[drawn];
      });
    }
    const indices = firstIndices(items.length);
    if (options.replace || size === 1) {
      const sampler = new AliasSampler(indices, weights, this, "the sum of the weights");
      return Array.from({ length: size }, () => items[sampler.draw()]);
    }
    // Each item waits an exponential time at the rate of its weight, and the first to arrive are drawn.
    const waits = weights.map((weight) => (weight > 0 ? this.exponential() / weight : Infinity));
    return Array.from(indices.sort((a, b) => waits[a] - waits[b]).subarray(0, size), (i) => items[i]);
  }

  /** Shuffles in place. */
  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }
}
