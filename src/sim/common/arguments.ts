import { UsageError } from "../../model/errors.js";
import { isList, show } from "./checks.js";
import { refuseTruncated } from "./integer-arrays.js";

/** An argument for a message. Short lists, such as bounds and grid sizes, are spelled out. */
export function shown(value: unknown): string {
  if (!isList(value)) return show(value);
  return value.length > 6 ? `a list of ${value.length}` : `[${Array.from(value, show).join(", ")}]`;
}

export const wrongArgument = (name: string, wanted: string, found: unknown, remedy?: string): UsageError =>
  new UsageError(`${name} must be ${wanted}, not ${shown(found)}`, { remedy });

function areFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

/** A checked copy, which the caller may change. */
export function finiteNumbers(name: string, list: unknown): Float64Array {
  if (!isList(list)) throw wrongArgument(name, "a list of numbers", list);
  refuseTruncated(name, list as ArrayLike<number>);
  // A loop that meets several kinds of list is slow, so the usual kind has its own.
  if (list instanceof Float64Array && areFinite(list)) return list.slice();
  const copy = new Float64Array(list.length);
  for (let i = 0; i < list.length; i++) {
    const value = list[i];
    if (!Number.isFinite(value)) throw wrongArgument(`${name}[${i}]`, "a finite number", value);
    copy[i] = value as number;
  }
  return copy;
}
