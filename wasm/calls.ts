// AssemblyScript. Turns a bit row into phased diploid calls.

/** For each byte of a bit row, its four calls as 16 bytes of text. */
const FOUR_CALLS = memory.data(256 * 16, 16);
for (let call: u32 = 0; call < 1024; call++) {
  const alleles = (call >> 2) >> (2 * (call & 3));
  store<u32>(FOUR_CALLS + 4 * call, 0x09307c30 | (alleles & 1) | ((alleles & 2) << 15)); // "0|0\t"
}

function fourCalls(word: u32, shift: u32): v128 {
  return v128.load(FOUR_CALLS + 16 * ((word >> shift) & 255));
}

/** Writes 64 bytes at `text` for each of the row's words: 16 calls, each with its tab. */
export function writeCalls(row: usize, words: i32, text: usize): void {
  for (let w = 0; w < words; w++) {
    const word = load<u32>(row + 4 * w);
    const at = text + 64 * w;
    v128.store(at, fourCalls(word, 0));
    v128.store(at, fourCalls(word, 8), 16);
    v128.store(at, fourCalls(word, 16), 32);
    v128.store(at, fourCalls(word, 24), 48);
  }
}
