import { randomBinomial, randomGamma, randomNormal, randomPoisson } from "d3-random";
import { xoroshiro128plusFromState } from "pure-rand/generator/xoroshiro128plus";
import { UsageError } from "../model/errors.js";

/** Spreads a seed over the generator's whole state (SplitMix64), so that neighbouring seeds are unrelated. */
function hashSeed(seed: number): number[] {
  if (!Number.isSafeInteger(seed)) throw new UsageError(`the seed must be a whole number, not ${seed}`);
  return [1n, 2n].flatMap((step) => {
    let z = BigInt.asUintN(64, BigInt(seed) + step * 0x9e3779b97f4a7c15n);
    z = BigInt.asUintN(64, (z ^ (z >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = BigInt.asUintN(64, (z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    z ^= z >> 31n;
    return [Number(BigInt.asIntN(32, z >> 32n)), Number(BigInt.asIntN(32, z))];
  });
}

export const freshSeed = (): number => Math.floor(Math.random() * 2 ** 48);

/** The one source of chance in a simulation. Draw from it in your own blocks to keep a run reproducible. */
export class Random {
  private generator: { next(): number };
  private standardNormal: () => number;
  private currentSeed: number;
  private readonly source = () => this.uniform();
  private readonly gammaOf = randomGamma.source(this.source);
  private readonly poissonOf = randomPoisson.source(this.source);
  private readonly binomialOf = randomBinomial.source(this.source);

  constructor(seed = freshSeed()) {
    this.generator = xoroshiro128plusFromState(hashSeed(seed));
    this.standardNormal = randomNormal.source(this.source)();
    this.currentSeed = seed;
  }

  get seed(): number {
    return this.currentSeed;
  }

  setSeed(seed: number): void {
    this.generator = xoroshiro128plusFromState(hashSeed(seed));
    // A new sampler, because the old one may hold a spare draw.
    this.standardNormal = randomNormal.source(this.source)();
    this.currentSeed = seed;
  }

  /** From 0 up to but not including 1, with 53 random bits. */
  uniform(): number {
    const { generator } = this;
    return ((generator.next() >>> 5) * 2 ** 26 + (generator.next() >>> 6)) * 2 ** -53;
  }

  /** From 0 up to but not including `count`. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** 0 or 1. */
  coin(): number {
    return this.generator.next() >>> 31;
  }

  normal(mean = 0, sd = 1): number {
    return mean + sd * this.standardNormal();
  }

  exponential(mean = 1): number {
    return -mean * Math.log(1 - this.uniform());
  }

  /** By mean and shape, as Eidos's `rgamma`. */
  gamma(mean: number, shape: number): number {
    return (mean / shape) * this.gammaOf(shape)();
  }

  laplace(mean: number, scale: number): number {
    return mean + this.exponential(this.coin() ? scale : -scale);
  }

  weibull(scale: number, shape: number): number {
    return scale * this.exponential() ** (1 / shape);
  }

  poisson(mean: number): number {
    if (!(mean >= 0 && mean < Infinity)) throw new UsageError(`a Poisson mean cannot be ${mean}`);
    return this.poissonOf(mean)();
  }

  binomial(trials: number, probability: number): number {
    if (!(Number.isSafeInteger(trials) && trials >= 0 && probability >= 0 && probability <= 1))
      throw new UsageError(`there is no binomial draw of ${trials} trials with probability ${probability}`);
    return this.binomialOf(trials, probability)();
  }

  /** Shuffles in place. */
  shuffle<T extends { length: number; [index: number]: unknown }>(items: T): T {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }
}
