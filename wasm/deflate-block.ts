// AssemblyScript. One final deflate block with its own codes: RFC 1951, sections 3.2.5 and 3.2.7.

import { Code } from "./huffman";

export const MOST_INPUT: i32 = 65536;
const END_OF_BLOCK = 256;
const ZERO_RUN = 18;
const LENGTH_CODE_ORDER: StaticArray<i32> = [
  16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15,
];

const literals = new Code(286, 15);
const distances = new Code(30, 15);
const codeLengths = new Code(19, 7);

/** A literal is its byte. A match is its distance, shifted left by 9, and its length. */
const tokens = new StaticArray<u32>(MOST_INPUT);
let tokenCount = 0;

// These count from the least value: 3 for a length, 1 for a distance.

function lengthExtraBits(over: u32): u32 {
  return select<u32>(0, 29 - clz(over | 4), over === 255);
}

function lengthSymbol(over: u32): u32 {
  const extra = lengthExtraBits(over);
  return select<u32>(285, 257 + 4 * extra + (over >> extra), over === 255);
}

function distanceExtraBits(over: u32): u32 {
  return 30 - clz(over | 2);
}

function distanceSymbol(over: u32): u32 {
  const extra = distanceExtraBits(over);
  return 2 * extra + (over >> extra);
}

export function addLiteral(byte: u32): void {
  tokens[tokenCount++] = byte;
  literals.counts[byte]++;
}

export function addMatch(length: u32, distance: u32): void {
  tokens[tokenCount++] = (distance << 9) | length;
  literals.counts[lengthSymbol(length - 3)]++;
  distances.counts[distanceSymbol(distance - 1)]++;
}

let cursor: usize = 0;
let pendingBits: u64 = 0;
let pendingCount: u32 = 0;

/** At most 56 bits. */
function put(value: u64, width: u32): void {
  const bits = pendingBits | (value << u64(pendingCount));
  const count = pendingCount + width;
  store<u64>(cursor, bits);
  cursor += count >> 3;
  pendingBits = bits >> u64(count & 56);
  pendingCount = count & 7;
}

function lengthAt(index: i32): i32 {
  return index < literals.size ? literals.lengths[index] : distances.lengths[index - literals.size];
}

/** The lengths of both codes, with long runs of zeros shortened: only counted, or written. */
function visitLengths(writes: bool): void {
  const total = literals.size + distances.size;
  for (let i = 0; i < total; ) {
    let zeros = 0;
    while (zeros < 138 && i + zeros < total && lengthAt(i + zeros) === 0) zeros++;
    const symbol = zeros >= 11 ? ZERO_RUN : lengthAt(i);
    i += symbol === ZERO_RUN ? zeros : 1;
    if (!writes) codeLengths.counts[symbol]++;
    else put(codeLengths.bits[symbol], codeLengths.lengths[symbol]);
    if (writes && symbol === ZERO_RUN) put(zeros - 11, 7);
  }
}

function putMatch(length: u32, distance: u32): void {
  const first = lengthSymbol(length);
  const second = distanceSymbol(distance);
  let bits = u64(literals.bits[first]);
  let width = u32(literals.lengths[first]);
  bits |= u64(length & ((1 << lengthExtraBits(length)) - 1)) << u64(width);
  width += lengthExtraBits(length);
  bits |= u64(distances.bits[second]) << u64(width);
  width += distances.lengths[second];
  bits |= u64(distance & ((1 << distanceExtraBits(distance)) - 1)) << u64(width);
  put(bits, width + distanceExtraBits(distance));
}

/** Writes the tokens added so far, and forgets them. Returns the size. */
export function writeBlock(output: usize): i32 {
  literals.counts[END_OF_BLOCK] = 1;
  literals.build();
  distances.build();
  visitLengths(false);
  codeLengths.build();
  cursor = output;
  pendingBits = 0;
  pendingCount = 0;
  put(0b101, 3);
  put(literals.size - 257, 5);
  put(distances.size - 1, 5);
  put(codeLengths.size - 4, 4);
  for (let i = 0; i < codeLengths.size; i++) put(codeLengths.lengths[LENGTH_CODE_ORDER[i]], 3);
  visitLengths(true);
  for (let i = 0; i < tokenCount; i++) {
    const token = tokens[i];
    if (token < 256) put(literals.bits[token], literals.lengths[token]);
    else putMatch((token & 511) - 3, (token >> 9) - 1);
  }
  put(literals.bits[END_OF_BLOCK], literals.lengths[END_OF_BLOCK]);
  put(0, 7);
  tokenCount = 0;
  return i32(cursor - output);
}
