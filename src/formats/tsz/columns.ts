// How the arrays of a .trees file stand in a .tsz, under the same keys.
import { tablesToArrays } from "../../tskit/arrays.js";
import { TableCollection } from "../../tskit/tables.js";
import { NUMBER_TYPES, type Numbers, type NumberType } from "../zarr/values.js";

/** Keys of a .trees file that are attributes in a .tsz, or are not there at all. */
export const NOT_ARRAYS = ["format/name", "format/version", "sequence_length", "uuid"];

/** These hold indexes into the array `coordinates`. */
export const POSITION_KEYS = [
  "edges/left",
  "edges/right",
  "migrations/left",
  "migrations/right",
  "sites/position",
];

export const isOffsets = (key: string): boolean => key.endsWith("_offset");

export const typeOf = (array: Numbers): NumberType =>
  (Object.keys(NUMBER_TYPES) as NumberType[]).findLast(
    (type) => type !== "f2" && array instanceof NUMBER_TYPES[type],
  ) ?? "u1";

/** The arrays of tables that have every optional part and no rows. */
export function blankArrays() {
  const tables = new TableCollection(1);
  tables.indexes = { insertion: new Int32Array(0), removal: new Int32Array(0) };
  tables.referenceSequence = { data: new Uint8Array(0) };
  return tablesToArrays(tables);
}

/** Every key that is an array in both formats, with its type in a .trees file. */
export const COLUMN_TYPES = new Map(
  Array.from(blankArrays(), ([key, array]) => [key, typeOf(array)] as const).filter(
    ([key]) => !NOT_ARRAYS.includes(key),
  ),
);

export function rangeOf(values: Numbers): [least: number | bigint, most: number | bigint] {
  let [least, most]: (number | bigint)[] = [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    else if (values[i] > most) most = values[i];
  }
  return [least, most];
}
