import { type Place, UnsupportedError } from "./errors.js";

/** Far above real data, so that only a damaged or hostile file meets them. */
export const LIMITS = {
  lineBytes: 256 * 2 ** 20,
  headerBytes: 256 * 2 ** 20,
  individuals: 20_000_000,
  allelesPerSite: 10_000,
  metadataDepth: 64,
  chunkBytes: 2 ** 30,
  /** SLiM's own largest position. */
  position: 1e15,
} as const;

export function checkLimit(what: string, found: number, limit: number, place: Place): void {
  if (found <= limit) return;
  throw new UnsupportedError(`${what} is ${found}, above the limit of ${limit}`, {
    place,
    remedy: "Check that the file is not damaged; if it is sound, split it.",
  });
}
