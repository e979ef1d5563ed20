import { wrongArgument } from "../common/arguments.js";
import { fail, isList } from "../common/checks.js";
import { refuseTruncated } from "../common/integer-arrays.js";
import type { Random } from "../common/random.js";
import { Kernel, type KernelType, kernelParameters } from "./kernel.js";

/** One value for all points, or a value for each. */
export type KernelParameter = number | ArrayLike<number>;

/** Draws that one point may take before its request counts as impossible. */
const MAX_DRAWS = 10_000_000;

/** Above this strength at `maxDistance`, thinning a uniform draw wastes less than cutting off a tail. */
const NEARLY_FLAT = 0.3;

function checkDrawable(kernel: Kernel, dimensions: number): Kernel {
  const { type, shape, maxDistance } = kernel;
  if (type === "c")
    throw wrongArgument("functionType", '"f", "l", "e", "n" or "t" for drawing points', type, 'Try "t".');
  if (type === "f") kernel.requireFiniteReach('for functionType "f"');
  if (maxDistance === 0) throw wrongArgument("maxDistance", "above 0", maxDistance);
  if (type === "e" && shape[0] <= 0) throw wrongArgument("lambda", "above 0", shape[0]);
  if (type === "t" && shape[0] <= dimensions - 1)
    throw wrongArgument("degreesOfFreedom", `above ${dimensions - 1} in ${dimensions} dimensions`, shape[0]);
  return kernel;
}

/** Moves points by steps that favour no direction, with a density that follows a kernel. */
export class Dispersal {
  private readonly kernelOf: (point: number) => Kernel;
  private readonly step: Float64Array;

  constructor(
    private readonly random: Random,
    private readonly dimensions: number,
    pointCount: number,
    maxDistance: number,
    type: KernelType,
    parameters: readonly KernelParameter[],
  ) {
    const lists = kernelParameters(type, parameters.length).map((name, i): ArrayLike<number> => {
      const parameter = parameters[i];
      if (!isList(parameter)) return [parameter];
      refuseTruncated(`values of ${name}`, parameter);
      if (parameter.length === 1 || parameter.length === pointCount) return parameter;
      throw wrongArgument(name, `one number, or one for each of the ${pointCount} points`, parameter);
    });
    const build = (point: number) => {
      const shape = lists.map((list) => list[point % list.length]);
      return checkDrawable(new Kernel(type, maxDistance, shape), dimensions);
    };
    const shared = lists.every((list) => list.length === 1) ? build(0) : undefined;
    this.kernelOf = shared ? () => shared : build;
    this.step = new Float64Array(dimensions);
  }

  /**
   * Moves each point in place. `accept` may adjust the point that starts at `at`, or refuse it, and then the
   * step is drawn again; `remedy` is for a point that is never accepted.
   */
  move(points: Float64Array, accept: (points: Float64Array, at: number) => boolean, remedy: string): void {
    const { dimensions, step } = this;
    const origin = new Float64Array(dimensions);
    for (let at = 0; at < points.length; at += dimensions) {
      const kernel = this.kernelOf(at / dimensions);
      const thinned =
        kernel.type === "l" ||
        (kernel.maxDistance < Infinity && kernel.at(kernel.maxDistance ** 2) > NEARLY_FLAT);
      for (let axis = 0; axis < dimensions; axis++) origin[axis] = points[at + axis];
      for (let draws = 1; ; draws++) {
        if (draws > MAX_DRAWS)
          fail(`no place was found near [${origin.join(", ")}] in ${MAX_DRAWS} draws`, remedy);
        if (!(thinned ? this.drawInBall(kernel) : this.drawWithTail(kernel))) continue;
        for (let axis = 0; axis < dimensions; axis++) points[at + axis] = origin[axis] + step[axis];
        if (accept(points, at)) break;
      }
    }
  }

  private drawInBall(kernel: Kernel): boolean {
    const { random, step } = this;
    let square = 0;
    for (let axis = 0; axis < step.length; axis++) {
      step[axis] = (2 * random.fraction() - 1) * kernel.maxDistance;
      square += step[axis] * step[axis];
    }
    return square <= kernel.maxDistance ** 2 && random.fraction() < kernel.at(square);
  }

  private drawWithTail(kernel: Kernel): boolean {
    const { random, step } = this;
    random.fillStandardNormal(step);
    let square = 0;
    for (let axis = 0; axis < step.length; axis++) square += step[axis] * step[axis];
    const length = Math.sqrt(square);
    const stretch = this.stretchOfNormal(kernel, length);
    for (let axis = 0; axis < step.length; axis++) step[axis] *= stretch;
    return stretch * length <= kernel.maxDistance && stretch < Infinity;
  }

  /** The factor that turns a standard normal step of this length into a step of the kernel. */
  private stretchOfNormal({ type, shape }: Kernel, length: number): number {
    const { random, dimensions } = this;
    if (type === "n") return shape[0];
    if (type === "e") return random.gamma(dimensions / shape[0], dimensions) / length;
    // The kernel is the density of a multivariate t that has one degree of freedom less for each further axis.
    const freedom = shape[0] + 1 - dimensions;
    return shape[1] * Math.sqrt(shape[0] / random.gamma(freedom, freedom / 2));
  }
}
