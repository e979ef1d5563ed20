import { formatG } from "../../model/number-text.js";

/** What a column can hold. Null and undefined are written as `NA`. */
export type LogValue = number | bigint | boolean | string | null | undefined;

const ESCAPES: Record<string, string> = { "\t": "t", "\n": "n", "\r": "r" };

/** As SLiM 5.2 prints a float: `precision` significant digits, and always a decimal point. */
export function formatFloat(value: number, precision: number): string {
  if (!Number.isFinite(value)) return formatG(value, precision).toUpperCase();
  const text = formatG(value, precision);
  if (text.includes(".")) return text;
  if (text.includes("e")) return text.replace("e", ".0e");
  // C's %.1f. JavaScript's toFixed rounds ties differently.
  const wholeDigits = Math.abs(value) < 1 ? 0 : BigInt(Math.trunc(Math.abs(value))).toString().length;
  const toOneDecimal = formatG(value, wholeDigits + 1);
  return toOneDecimal.includes(".") ? toOneDecimal : `${toOneDecimal}.0`;
}

/** Quoted as in Eidos, not as in CSV, so that a row never spans lines. */
function formatString(text: string): string {
  const mark = text.includes('"') ? "'" : '"';
  const escaped = text.replace(/[\\\t\n\r]/g, (character) => `\\${ESCAPES[character] ?? character}`);
  return mark + escaped.replaceAll(mark, `\\${mark}`) + mark;
}

/** A whole number is written as an integer, unless the column is one of floats. */
export function formatField(value: LogValue, precision: number, isFloat: boolean): string {
  if (value === undefined || value === null) return "NA";
  if (typeof value === "boolean") return value ? "T" : "F";
  if (typeof value === "string") return formatString(value);
  if (typeof value === "bigint" || (Number.isSafeInteger(value) && !isFloat)) return String(value);
  return formatFloat(value, precision);
}
