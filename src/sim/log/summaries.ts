import { quote } from "../../model/errors.js";
import { fail, listOf, show } from "../checks.js";
import type { Subpopulation } from "../population/subpopulation.js";

const sum = (numbers: readonly number[]) => numbers.reduce((total, value) => total + value, 0);

export const headcount = (subpops: readonly Subpopulation[]): number =>
  sum(subpops.map((subpop) => subpop.individualCount));

/** Undefined if there is nobody. */
export function maleShare(subpops: readonly Subpopulation[]): number | undefined {
  const count = headcount(subpops);
  return count === 0 ? undefined : (count - sum(subpops.map((subpop) => subpop.firstMaleIndex))) / count;
}

/** The SD divides by n - 1. Each is undefined if there are too few numbers for it. */
export function meanAndSD(column: string, values: ArrayLike<number>): (number | undefined)[] {
  const numbers = listOf(values);
  for (const value of numbers)
    if (typeof value !== "number") fail(`the columns ${quote(column)} take numbers, not ${show(value)}`);
  const { length } = numbers;
  const mean = sum(numbers) / length;
  const variance = sum(numbers.map((value) => (value - mean) ** 2)) / (length - 1);
  return [length > 0 ? mean : undefined, length > 1 ? Math.sqrt(variance) : undefined];
}
