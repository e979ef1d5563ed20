// AssemblyScript. Deflate for columns of genotype calls.
//
// Such text has only a handful of different four-byte strings, so zlib, which hashes four bytes, walks long
// chains of poor matches. Hashing 16 and 32 bytes as well finds a long match at the first try.

import { addLiteral, addMatch, MOST_INPUT, writeBlock } from "./deflate-block";

const WINDOW = 32768;
const LONGEST = 258;
const TABLE_BITS = 12;
const TABLE_SIZE = 1 << TABLE_BITS;
const CALL_BYTES = 4;
const GOLDEN: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

/** Comparisons may read past the end; what they find there is never used. */
export const INPUT = memory.data(MOST_INPUT + 512, 16);
export const OUTPUT = memory.data(2 * MOST_INPUT + 1024, 16);

/** The last position of each hash of 4, of 16 and of 32 bytes. */
const lastSeen = new StaticArray<u16>(3 * TABLE_SIZE);

function differences(a: usize, b: usize): u32 {
  return i8x16.bitmask(i8x16.ne(v128.load(a), v128.load(b)));
}

function matchLength(earlier: i32, at: i32): i32 {
  for (let length = 0; length < LONGEST; length += 32) {
    const a = INPUT + earlier + length;
    const b = INPUT + at + length;
    const mask = differences(a, b) | (differences(a + 16, b + 16) << 16);
    if (mask !== 0) return length + ctz(mask);
  }
  return LONGEST;
}

/** The match at a candidate, as its length shifted left by 16 and its nearness, so that the best is the largest. */
function rate(earlier: i32, at: i32, most: i32): i32 {
  const distance = at - earlier;
  return select(0, (min(matchLength(earlier, at), most) << 16) | (WINDOW - distance), distance > WINDOW);
}

function mix(hash: u64, address: usize): u64 {
  return (hash + load<u64>(address)) * GOLDEN;
}

/** Notes `at` under a hash, and returns the position that was there. */
function exchange(table: i32, hash: u64, at: i32): i32 {
  const slot = table * TABLE_SIZE + i32(hash >> (64 - TABLE_BITS));
  const earlier = lastSeen[slot];
  lastSeen[slot] = u16(at);
  return earlier;
}

/** Compresses `size` bytes at INPUT into a raw deflate stream at OUTPUT, and returns its size. */
export function deflate(size: i32): i32 {
  memory.fill(changetype<usize>(lastSeen), 0, 6 * TABLE_SIZE);
  // So that the result does not depend on an earlier, longer input.
  memory.fill(INPUT + size, 0, 32);
  let at = 0;
  for (; at < min(size, CALL_BYTES); at++) addLiteral(load<u8>(INPUT + at));
  let distance = CALL_BYTES;
  while (at < size) {
    const here = INPUT + at;
    const most = min(LONGEST, size - at);
    let best = rate(at - distance, at, most);
    if (best >> 16 < most) {
      const hash16 = mix(mix(0, here), here + 8);
      best = max(best, rate(exchange(0, u64(load<u32>(here)) * GOLDEN, at), at, most));
      best = max(best, rate(exchange(1, hash16, at), at, most));
      best = max(best, rate(exchange(2, mix(mix(hash16, here + 16), here + 24), at), at, most));
      best = max(best, rate(at - CALL_BYTES, at, most));
    }
    const length = best >> 16;
    if (length < 4) {
      addLiteral(load<u8>(here));
      at++;
    } else {
      distance = WINDOW - (best & 0xffff);
      addMatch(length, distance);
      at += length;
    }
  }
  return writeBlock(OUTPUT);
}
