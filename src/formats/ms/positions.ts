import type { LineReader } from "../../io/line-reader.js";
import { quote } from "../../model/errors.js";
import type { Job } from "../../model/job.js";
import { parseDecimal } from "../../model/number-text.js";

// As in SLiM, a position is a fraction of the last position, so 0 is the first base and 1 the last.

export const POSITIONS = "positions:";

/** SLiM's 15 decimals, or more if the chromosome is so long that they could miss a base. */
export function formatPosition(position: number, length: number): string {
  return (position / Math.max(1, length - 1)).toFixed(length > 1e13 ? 18 : 15);
}

export function* fieldsOf(lines: LineReader): Generator<string> {
  const { bytes, end } = lines;
  for (let at = lines.start + POSITIONS.length; at < end; at++) {
    const start = at;
    while (at < end && bytes[at] > 32) at++;
    if (at > start) yield lines.text(start, at);
  }
}

/** The bases that the current line names, in its order. */
export function parsePositions(lines: LineReader, length: number, job: Job): number[] {
  const positions: number[] = [];
  let decimals = 0;
  let merged = 0;
  let last = Number.NaN;
  for (const field of fieldsOf(lines)) {
    // SLiM divides by zero on a chromosome of one base.
    const fraction = length === 1 && field.endsWith("nan") ? 0 : parseDecimal(field);
    if (!(fraction >= 0 && fraction <= 1)) {
      const remedy = "MS positions are fractions of the chromosome.";
      throw lines.error(`the position ${quote(field)} is not a number from 0 to 1`, remedy);
    }
    const position = Math.round(fraction * (length - 1));
    if (position === positions.at(-1) && fraction !== last) merged++;
    positions.push(position);
    decimals = Math.max(decimals, field.length - 2);
    last = fraction;
  }
  const note = { kind: "warning", flag: "--length" } as const;
  const stacked = "sites round to the same base as the one before, and became stacked mutations";
  job.report.note({ ...note, code: "ms-sites-stacked", message: stacked }, merged, lines.place);
  if (positions.length > 0 && 10 ** decimals < length - 1 && decimals > 1) {
    const message = `positions have only ${decimals} decimals, too few to tell neighbouring bases apart (ms takes -p for more)`;
    job.report.note({ ...note, code: "ms-coarse-positions", message }, 1, lines.place);
  }
  return positions;
}
