import { BAR, DOT, LF, SLASH, TAB, ZERO } from "../../io/ascii.js";
import type { ByteWriter } from "../../io/byte-writer.js";
import { getBit, rowOf, rowOfOnes } from "../../model/bits.js";
import type { Sites, VariantBlock } from "../../model/block.js";
import { slotsOf } from "../../model/chromosome.js";
import { DiploidPrinter } from "./diploid-printer.js";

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

/** Writes a record's sample columns by copying a row of plain calls and changing what differs. */
export class GenotypeWriter {
  private readonly everySlot: Uint32Array;
  private readonly real: Uint32Array;
  readonly printer: DiploidPrinter;
  private layout: Layout;
  /** The row that `layout` was last checked against, while no site has had absent slots since. */
  private checked?: Uint32Array;

  constructor(
    private readonly samples: number,
    private readonly nullCall: "." | "~",
  ) {
    this.printer = new DiploidPrinter(samples);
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
    const isPlain = isAllDiploid && altCount > 0;
    out.reserve(text.length);
    if (isPlain) this.printer.print(rowOf(carriers, words, first), out);
    else out.bytes.set(text, out.at);
    for (let k = Number(isPlain); k < altCount; k++)
      mark(out, offsets, rowOf(carriers, words, first + k), ZERO + k + 1);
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
