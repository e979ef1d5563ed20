import { UnsupportedError } from "../../model/errors.js";

type Column = Uint8Array | Int32Array | Float64Array;

/** Handles are 32-bit offsets. */
const MAX_LENGTH = 2 ** 31 - 1;

/** The same array if it is long enough, or else a longer copy. */
export function withRoom<T extends Column>(array: T, length: number): T {
  if (length <= array.length) return array;
  if (length > MAX_LENGTH)
    throw new UnsupportedError("the population is too large to hold", {
      remedy: "Use fewer individuals or a shorter region, or leave neutral mutations to a tree sequence.",
    });
  const Type = array.constructor as new (length: number) => T;
  const longer = new Type(Math.min(MAX_LENGTH, Math.max(length, 2 * array.length)));
  longer.set(array);
  return longer;
}
