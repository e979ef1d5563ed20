// The vlen-utf8 encoding: a count, then each string's length and bytes.
import { viewOf } from "../../io/chunks.js";
import { asBuffer } from "../../io/encodings.js";

export function encodeStrings(strings: readonly string[]): Uint8Array {
  const bytes = new Uint8Array(strings.reduce((sum, text) => sum + 4 + 3 * text.length, 4));
  const [view, buffer] = [viewOf(bytes), asBuffer(bytes)];
  view.setUint32(0, strings.length, true);
  let at = 4;
  for (const text of strings) {
    const length = text === "" ? 0 : buffer.write(text, at + 4);
    view.setUint32(at, length, true);
    at += 4 + length;
  }
  return bytes.subarray(0, at);
}

/** Throws a plain error unless the bytes are exactly `count` strings. */
export function decodeStrings(bytes: Uint8Array, count: number): string[] {
  const [view, buffer] = [viewOf(bytes), asBuffer(bytes)];
  const strings: string[] = [];
  let at = 4;
  while (at + 4 <= bytes.length && strings.length < count) {
    const end = at + 4 + view.getUint32(at, true);
    strings.push(end === at + 4 || end > bytes.length ? "" : buffer.toString("utf8", at + 4, end));
    at = end;
  }
  if (at === bytes.length && strings.length === count && view.getUint32(0, true) === count) return strings;
  throw new Error(`it is truncated, or does not hold ${count} strings`);
}
