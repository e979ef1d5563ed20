import { gunzipSync, inflateRawSync, inflateSync } from "node:zlib";

export { crc32 } from "node:zlib";

const INFLATERS = { raw: inflateRawSync, zlib: inflateSync, gzip: gunzipSync };

/** Throws a plain error if the data is damaged or would grow beyond `most` bytes. */
export function inflate(bytes: Uint8Array, wrapping: keyof typeof INFLATERS, most: number): Uint8Array {
  return new Uint8Array(INFLATERS[wrapping](bytes, { maxOutputLength: Math.max(1, most) }));
}
