import { UsageError } from "../../model/errors.js";
import { checkChoice } from "../checks.js";
import { wrongArgument } from "./arguments.js";

/** Flat, linear, exponential, normal, Cauchy, or Student's t. */
export type KernelType = "f" | "l" | "e" | "n" | "c" | "t";

const PARAMETERS: Record<KernelType, readonly string[]> = {
  f: [],
  l: [],
  e: ["lambda"],
  n: ["sigma"],
  c: ["scale"],
  t: ["degreesOfFreedom", "scale"],
};
const TYPES = Object.keys(PARAMETERS) as KernelType[];

/** Checks the type and the number of its parameters, and returns their names. */
export function kernelParameters(type: KernelType, count: number, leading: readonly string[] = []): string[] {
  const names = [...leading, ...PARAMETERS[checkChoice("functionType", type, TYPES)]];
  if (count === names.length) return names;
  const wanted = names.length === 0 ? "no parameters" : names.join(" and ");
  throw new UsageError(`functionType "${type}" takes ${wanted}, but was given ${count}`);
}

/** A strength that falls with distance. Callers cut it off at `maxDistance`. */
export class Kernel {
  constructor(
    readonly type: KernelType,
    readonly maxDistance: number,
    readonly shape: readonly number[],
    /** The strength at distance 0. */
    readonly peak = 1,
  ) {
    for (const [i, name] of kernelParameters(type, shape.length).entries()) {
      // A rate may be 0 or negative, as in SLiM; the others are divisors.
      if (!Number.isFinite(shape[i]) || (type !== "e" && shape[i] <= 0))
        throw wrongArgument(name, type === "e" ? "a finite number" : "a finite number above 0", shape[i]);
    }
    if (typeof maxDistance !== "number" || !(maxDistance >= 0))
      throw wrongArgument("maxDistance", "a number from 0 up", maxDistance);
    if (type === "l") this.requireFiniteReach('for functionType "l"');
  }

  requireFiniteReach(purpose: string): void {
    if (this.maxDistance > 0 && this.maxDistance < Infinity) return;
    throw wrongArgument("maxDistance", `finite and above 0 ${purpose}`, this.maxDistance);
  }

  /** The strength at a distance, given as its square, which is what searches have at hand. */
  at(square: number): number {
    const { peak, shape } = this;
    switch (this.type) {
      case "f":
        return peak;
      case "l":
        return peak * Math.max(0, 1 - Math.sqrt(square) / this.maxDistance);
      case "e":
        return peak * Math.exp(-shape[0] * Math.sqrt(square));
      case "n":
        return peak * Math.exp(-square / (2 * shape[0] * shape[0]));
      case "c":
        return peak / (1 + square / (shape[0] * shape[0]));
      case "t":
        return peak * (1 + square / (shape[0] * shape[1] * shape[1])) ** (-(shape[0] + 1) / 2);
    }
  }
}
