import { asBuffer, encodeText } from "../io/encodings.js";
import { InputError, quote } from "../model/errors.js";
import { checkLimit, LIMITS } from "../model/limits.js";

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function checkDepth(value: unknown, depth: number): void {
  if (typeof value !== "object" || value === null) return;
  checkLimit("the nesting of JSON metadata", depth, LIMITS.metadataDepth, {});
  for (const inner of Object.values(value)) checkDepth(inner, depth + 1);
}

/** The value of JSON text, or undefined if it is not JSON. */
export function parseJsonOrUndefined(source: Uint8Array | string): unknown {
  checkLimit("the size of JSON metadata", source.length, LIMITS.headerBytes, {});
  let value: unknown;
  try {
    value = JSON.parse(typeof source === "string" ? source : asBuffer(source).toString());
  } catch {
    return undefined;
  }
  checkDepth(value, 1);
  return value;
}

export function parseJson(source: Uint8Array | string, what: string): unknown {
  const value = parseJsonOrUndefined(source);
  if (value !== undefined) return value;
  const text = typeof source === "string" ? source : asBuffer(source.subarray(0, 100)).toString();
  throw new InputError(`${what} is not JSON: ${quote(text)}`);
}

const byKey = ([a]: [string, unknown], [b]: [string, unknown]) => (a < b ? -1 : 1);

/** With sorted keys and no spaces, as tskit writes it. */
export const canonicalJson = (value: unknown): string =>
  JSON.stringify(value, (_, inner) =>
    isObject(inner) ? Object.fromEntries(Object.entries(inner).sort(byKey)) : inner,
  );

export const encodeJson = (value: unknown): Uint8Array => encodeText(canonicalJson(value));
