// AssemblyScript. Turns the sample columns of a VCF record into bit rows, and lists the cells that it cannot.

const TAB: u8 = 9;
const COLON = 58;

// Four bytes of a cell as a little-endian word. After XOR with one of these, a call of zeros and ones leaves
// only bits 0 and 16, which are its two alleles.
const PHASED: u32 = 0x09307c30; // "0|0\t"
const UNPHASED: u32 = 0x09302f30; // "0/0\t"
const MISSING: u32 = 0x002e2f2e; // "./."
const ALLELES: u32 = 0x00010001;
const FIRST_SLOTS: u32 = 0x55555555;

/** After a scan: 1 if a slot is missing, 2 if one is absent, 4 if a call is unphased, added up. */
export let found: u32 = 0;

function allelesOf(calls: v128): u32 {
  return i16x8.bitmask(i16x8.shl(calls, 15));
}

/** Sixteen cells like `pattern` as 32 bits, or -1 if any of them is something else. */
function sixteenCells(at: usize, pattern: u32, allowed: u32): i64 {
  const expected = i32x4.splat(pattern);
  const a = v128.xor(v128.load(at), expected);
  const b = v128.xor(v128.load(at, 16), expected);
  const c = v128.xor(v128.load(at, 32), expected);
  const d = v128.xor(v128.load(at, 48), expected);
  if (v128.any_true(v128.andnot(v128.or(v128.or(a, b), v128.or(c, d)), i32x4.splat(allowed)))) return -1;
  return i64(allelesOf(a) | (allelesOf(b) << 8) | (allelesOf(c) << 16) | (allelesOf(d) << 24));
}

function afterNextTab(from: usize): usize {
  let at = from;
  let tabs = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(TAB)));
  for (; tabs === 0; tabs = i8x16.bitmask(i8x16.eq(v128.load(at), i8x16.splat(TAB)))) at += 16;
  return at + ctz(tabs) + 1;
}

function endsCall(byte: u32): bool {
  return (i32(byte === TAB) | i32(byte === COLON)) !== 0;
}

/**
 * Scans `samples` cells from `text` up to `end`, which needs 64 spare bytes behind it. Writes four bit rows from
 * `rows` on: the first ALT, then missing, absent and unphased. For each cell that is not a plain call it writes
 * the sample and the offset at `odd`. Returns their number, or -1 if the number of cells is wrong.
 */
export function scan(text: usize, end: usize, samples: i32, hasAlt: bool, rows: usize, odd: usize): i32 {
  const rowBytes = 4 * ((samples + 15) >> 4);
  const allowed: u32 = hasAlt ? ALLELES : 0;
  store<u8>(end, TAB);
  let at = text;
  let oddCount = 0;
  let pattern = PHASED;
  let seen: u32 = 0;
  for (let first = 0; first < samples; first += 16) {
    const cells = min(16, samples - first);
    const plain = cells === 16 && at + 63 <= end ? sixteenCells(at, pattern, allowed) : -1;
    let alleles = u32(plain);
    let missing: u32 = 0;
    let absent: u32 = 0;
    let unphased: u32 = pattern === PHASED ? 0 : FIRST_SLOTS;
    if (plain >= 0) at += 64;
    else {
      alleles = 0;
      unphased = 0;
      for (let shift = 0; shift < 2 * cells; shift += 2) {
        if (at > end) return -1;
        const word = load<u32>(at);
        const call = word & 0xffffff & ~allowed;
        const isShort = endsCall(word >> 24);
        const isUnphased = u32(call === (UNPHASED & 0xffffff));
        if (isShort && (isUnphased | u32(call === (PHASED & 0xffffff))) !== 0) {
          alleles |= ((word & 1) | ((word >> 15) & 2)) << shift;
          unphased |= isUnphased << shift;
        } else if (isShort && (word & 0xffffff) === MISSING) {
          missing |= 3 << shift;
          unphased |= 1 << shift;
        } else if ((call & 0xff) === 0x30 && endsCall((word >> 8) & 0xff)) {
          alleles |= (word & 1) << shift;
          absent |= 2 << shift;
        } else {
          store<i32>(odd + 8 * oddCount, first + (shift >> 1));
          store<i32>(odd + 8 * oddCount++, i32(at - text), 4);
        }
        at = afterNextTab(at);
      }
      pattern = unphased === 0 ? PHASED : UNPHASED;
    }
    const address = rows + (first >> 2);
    store<u32>(address, alleles);
    store<u32>(address + rowBytes, missing);
    store<u32>(address + 2 * rowBytes, absent);
    store<u32>(address + 3 * rowBytes, unphased);
    seen |= u32(missing !== 0) | (u32(absent !== 0) << 1) | (u32(unphased !== 0) << 2);
  }
  found = seen;
  return at === end + 1 ? oddCount : -1;
}
