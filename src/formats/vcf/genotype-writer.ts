import type { ByteWriter } from "../../io/byte-writer.js";
import { viewOf } from "../../io/chunks.js";
import { getBit, rowOf, rowOfOnes } from "../../model/bits.js";
import type { Sites, VariantBlock } from "../../model/block.js";
import { slotsOf } from "../../model/chromosome.js";

const TAB = 9;
const LF = 10;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const BAR = 124;

/** For each byte of a bit row, its four diploid calls as 16 bytes of text: two doubles, none of them a NaN. */
const FOUR_CALLS = new Float64Array(512);
for (let call = 0, view = viewOf(new Uint8Array(FOUR_CALLS.buffer)); call < 1024; call++) {
  const alleles = (call >>> 2) >>> (2 * (call & 3));
  view.setInt32(4 * call, 0x09307c30 | (alleles & 1) | ((alleles & 2) << 15), true);
}

/** The text of a row of reference calls, and where each slot's digit is in it (-1 if it has none). */
interface Layout {
  real: Uint32Array;
  isAllDiploid: boolean;
  text: Uint8Array;
  offsets: Int32Array;
}

function layoutOf(real: Uint32Array, samples: number, nullCall: string): Layout {
  const text = new Uint8Array(4 * samples);
  const offsets = new Int32Array(32 * real.length).fill(-1);
  let at = 0;
  for (let i = 0; i < samples; i++) {
    const slots = slotsOf(real, i);
    if (slots === 0) text[at++] = nullCall.charCodeAt(0);
    for (let slot = 0; slot < 2; slot++) {
      if ((slots & (1 << slot)) === 0) continue;
      if (slot === 1 && slots === 3) text[at++] = BAR;
      offsets[2 * i + slot] = at;
      text[at++] = ZERO;
    }
    text[at++] = TAB;
  }
  return { real, isAllDiploid: at === text.length, text: text.subarray(0, at), offsets };
}

/** Stores `byte` at each set bit's digit, or `shift` bytes after it. */
function mark(out: ByteWriter, offsets: Int32Array, row: Uint32Array, byte: number, shift = 0): void {
  const { bytes } = out;
  const start = out.at + shift;
  for (let w = 0; w < row.length; w++) {
    for (let word = row[w] | 0; word !== 0; word &= word - 1) {
      const offset = offsets[32 * w + 31 - Math.clz32(word & -word)];
      if (offset >= 0) bytes[start + offset] = byte;
    }
  }
}

/** Writes the calls of every word that is not all reference. It may run up to 64 bytes past the row. */
function stampDiploid(view: DataView, start: number, rows: Uint32Array, first: number, words: number): void {
  for (let w = 0, at = start; w < words; w++, at += 64) {
    const word = rows[first + w] | 0;
    if (word === 0) continue;
    const a = (word << 1) & 510;
    const b = (word >>> 7) & 510;
    const c = (word >>> 15) & 510;
    const d = (word >>> 23) & 510;
    view.setFloat64(at, FOUR_CALLS[a], true);
    view.setFloat64(at + 8, FOUR_CALLS[a + 1], true);
    view.setFloat64(at + 16, FOUR_CALLS[b], true);
    view.setFloat64(at + 24, FOUR_CALLS[b + 1], true);
    view.setFloat64(at + 32, FOUR_CALLS[c], true);
    view.setFloat64(at + 40, FOUR_CALLS[c + 1], true);
    view.setFloat64(at + 48, FOUR_CALLS[d], true);
    view.setFloat64(at + 56, FOUR_CALLS[d + 1], true);
  }
}

/** Writes a record's sample columns by copying a row of reference calls and changing what differs. */
export class GenotypeWriter {
  private readonly everySlot: Uint32Array;
  private readonly real: Uint32Array;
  private layout: Layout;
  /** The row that `layout` was last checked against, while no site has had absent slots since. */
  private checked?: Uint32Array;

  constructor(
    private readonly samples: number,
    private readonly nullCall: "." | "~",
  ) {
    this.everySlot = rowOfOnes(2 * samples);
    this.real = new Uint32Array(this.everySlot.length);
    this.layout = layoutOf(this.everySlot, samples, nullCall);
  }

  /** The calls of one site, and the newline. */
  write(out: ByteWriter, block: VariantBlock, sites: Sites, site: number): void {
    const { words, carriers } = block;
    const { text, offsets, isAllDiploid } = this.layoutFor(
      block,
      sites.absent && rowOf(sites.absent, words, site),
    );
    const first = sites.firstMutation[site];
    const altCount = sites.firstMutation[site + 1] - first;
    if (altCount > 9) {
      out.text(this.longCalls(block, sites, site));
      return;
    }
    out.reserve(text.length + 64);
    out.bytes.set(text, out.at);
    for (let k = 0; k < altCount; k++) {
      if (k === 0 && isAllDiploid) stampDiploid(out.view, out.at, carriers, first * words, words);
      else mark(out, offsets, rowOf(carriers, words, first + k), ZERO + k + 1);
    }
    if (sites.missing) mark(out, offsets, rowOf(sites.missing, words, site), DOT);
    if (sites.unphased) mark(out, offsets, this.ofDiploids(rowOf(sites.unphased, words, site)), SLASH, 1);
    out.at += text.length;
    out.bytes[out.at - 1] = LF;
  }

  private layoutFor(block: VariantBlock, absent: Uint32Array | undefined): Layout {
    const present = block.chromosome.present ?? this.everySlot;
    if (!absent && present === this.checked) return this.layout;
    const { real } = this;
    let differences = 0;
    for (let w = 0; w < real.length; w++) {
      real[w] = absent ? present[w] & ~absent[w] : present[w];
      differences |= real[w] ^ this.layout.real[w];
    }
    if (differences !== 0) this.layout = layoutOf(real.slice(), this.samples, this.nullCall);
    this.checked = absent ? undefined : present;
    return this.layout;
  }

  /** Only a call with two alleles has room for a phase mark. */
  private ofDiploids(firstSlots: Uint32Array): Uint32Array {
    const { real, isAllDiploid } = this.layout;
    return isAllDiploid ? firstSlots : firstSlots.map((word, w) => word & real[w] & (real[w] >>> 1));
  }

  /** Allele numbers of two digits do not fit the layout. */
  private longCalls({ words, carriers }: VariantBlock, sites: Sites, site: number): string {
    const alleles = new Array<number | string>(2 * this.samples).fill(0);
    const assign = (row: Uint32Array, allele: number | string) => {
      for (let slot = 0; slot < alleles.length; slot++) if (getBit(row, slot)) alleles[slot] = allele;
    };
    const first = sites.firstMutation[site];
    for (let m = first; m < sites.firstMutation[site + 1]; m++)
      assign(rowOf(carriers, words, m), m - first + 1);
    if (sites.missing) assign(rowOf(sites.missing, words, site), ".");
    const unphased = sites.unphased && rowOf(sites.unphased, words, site);
    const calls = Array.from({ length: this.samples }, (_, i) => {
      const slots = slotsOf(this.layout.real, i);
      if (slots !== 3) return slots === 0 ? this.nullCall : alleles[2 * i + slots - 1];
      return `${alleles[2 * i]}${unphased && getBit(unphased, 2 * i) ? "/" : "|"}${alleles[2 * i + 1]}`;
    });
    return `${calls.join("\t")}\n`;
  }
}
