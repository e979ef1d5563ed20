import { decodeText } from "../../io/encodings.js";
import { checkLimit, LIMITS } from "../../model/limits.js";
import { damaged, type Store } from "./store.js";

export type JsonObject = Record<string, unknown>;

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const objectOr = (value: unknown): JsonObject => (isObject(value) ? value : {});

/** Python writes these words as they are, though JSON has none of them. Strings are matched to skip them. */
const NOT_FINITE = /"[^"\\]*(?:\\.[^"\\]*)*"|(NaN|-?Infinity)/g;

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(text.replace(NOT_FINITE, (all, word) => (word ? `"${word}"` : all)));
  }
}

/** One of a store's JSON documents, or undefined if it has none of this key. */
export async function readDocument(store: Store, key: string): Promise<JsonObject | undefined> {
  const bytes = (await store.has(key)) && (await store.get(key));
  if (!bytes) return undefined;
  checkLimit("the size of this document", bytes.length, LIMITS.headerBytes, { file: store.name, item: key });
  let document: unknown;
  try {
    document = parse(decodeText(bytes).trim());
  } catch (error) {
    throw damaged(store.name, key, "this document is truncated or is not JSON", error);
  }
  if (isObject(document)) return document;
  throw damaged(store.name, key, "this document is not a JSON object");
}
