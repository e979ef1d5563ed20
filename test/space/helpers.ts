import { crc32, deflateSync } from "node:zlib";
import { expect } from "vitest";

export const sum = (values) => Array.from(values).reduce((a, b) => a + b, 0);

export const mean = (values) => sum(values) / values.length;

/** Flat points as a list of points. */
export const pointsOf = (flat, dimensions) =>
  Array.from({ length: flat.length / dimensions }, (_, i) =>
    Array.from(flat.slice(i * dimensions, (i + 1) * dimensions)),
  );

export function expectClose(found, expected, tolerance = 1e-9) {
  expect(found.length).toBe(expected.length);
  const at = Array.from(expected).findIndex(
    (value, i) => value !== found[i] && !(Math.abs(value - found[i]) <= tolerance),
  );
  expect(at, `value ${at} is ${found[at]}, not ${expected[at]}`).toBe(-1);
}

export function expectRefusal(action, message) {
  expect(action).toThrow(
    expect.objectContaining({ name: "UsageError", message: expect.stringContaining(message) }),
  );
}

/** A PNG put together by hand from its lines of bytes, so that reading is not tested against our own writing. */
export function png({ width, height, depth = 8, colorType = 0, interlace = 0, chunks = {} }, lines) {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, "0"), "hex");
  const chunk = ([name, data]) => {
    const body = Buffer.concat([Buffer.from(name), Buffer.from(data)]);
    return Buffer.concat([word(body.length - 4), body, word(crc32(body))]);
  };
  const IHDR = [...word(width), ...word(height), depth, colorType, 0, 0, interlace];
  const IDAT = deflateSync(Buffer.from(lines.flatMap((line) => [0, ...line])));
  const parts = Object.entries({ IHDR, ...chunks, IDAT, IEND: [] }).map(chunk);
  return Buffer.concat([Buffer.from("89504e470d0a1a0a", "hex"), ...parts]);
}
