const field = (type, binaryFormat, more = {}) => ({ type, binaryFormat, ...more });
const struct = (properties, more = {}) => ({ codec: "struct", type: "object", properties, ...more });
const bytes = field("integer", "B");

/** Schemas, each with a value that comes back as it went in. */
export const METADATA_CASES = [
  [{ codec: "json" }, { b: [1, "two", null], a: { z: true, y: 0.5 } }],
  [
    struct({ b: bytes, a: field("integer", "h"), C: field("integer", "L") }),
    { a: -2, b: 200, C: 2 ** 32 - 1 },
  ],
  [
    struct({
      a: field("number", "d", { index: 2 }),
      b: field("number", "f", { index: 1.5 }),
      c: field("boolean", "?"),
    }),
    { a: 0.1, b: 0.25, c: true },
  ],
  [struct({ id: field("integer", "q"), size: field("integer", "Q") }), { id: -5n, size: 2n ** 40n }],
  [
    struct({
      a: field("string", "6s", { nullTerminated: true }),
      b: field("string", "5p"),
      c: field("string", "c"),
      d: field("null", "3x"),
    }),
    { a: "né", b: "abc", c: "x", d: null },
  ],
  [
    struct({
      counted: { type: "array", items: bytes },
      fixed: { type: "array", items: bytes, length: 2 },
      short: { type: "array", items: { type: "object", properties: { x: bytes } }, arrayLengthFormat: "H" },
      tail: { type: "array", items: field("integer", "i"), noLengthEncodingExhaustBuffer: true },
    }),
    { counted: [1, 2, 3], fixed: [4, 5], short: [{ x: 6 }], tail: [7, -8] },
  ],
  [struct({ a: bytes }, { type: ["object", "null"] }), null],
  [
    {
      codec: "json+struct",
      json: { type: "object" },
      struct: { type: "object", properties: { n: field("integer", "i") } },
    },
    { n: 9, note: "text" },
  ],
];
