import { wordsFor } from "../../model/bits.js";

const TAB = 9;
const COLON = 58;
const DOT = 46;
const TILDE = 126;
const BAR = 124;
const SLASH = 47;

// Four bytes of a cell as one little-endian word. After XOR with one of these, a call of zeros and ones
// leaves only bits 0 and 16, which are its two alleles.
const PHASED = 0x09307c30; // "0|0\t"
const UNPHASED = 0x09302f30; // "0/0\t"
const NOT_ALLELES = 0xfffefffe | 0;
const HAS_SLASH = PHASED ^ UNPHASED;
const HAS_COLON = (TAB ^ COLON) << 24;
const FIRST_SLOTS = 0x55555555;

/** Eight plain cells as 16 bits, or -1 if any of them is something else. */
function eightCells(view: DataView, at: number, pattern: number): number {
  const a = view.getInt32(at, true) ^ pattern;
  const b = view.getInt32(at + 4, true) ^ pattern;
  const c = view.getInt32(at + 8, true) ^ pattern;
  const d = view.getInt32(at + 12, true) ^ pattern;
  const e = view.getInt32(at + 16, true) ^ pattern;
  const f = view.getInt32(at + 20, true) ^ pattern;
  const g = view.getInt32(at + 24, true) ^ pattern;
  const h = view.getInt32(at + 28, true) ^ pattern;
  if (((a | b | c | d | e | f | g | h) & NOT_ALLELES) !== 0) return -1;
  const both = a | (b << 2) | (c << 4) | (d << 6) | (e << 8) | (f << 10) | (g << 12) | (h << 14);
  return (both | (both >>> 15)) & 0xffff;
}

/** The offset of the next tab, or `end`. Looks at four bytes at a time. */
function nextTab(view: DataView, from: number, end: number): number {
  let at = from;
  for (; at + 4 <= end; at += 4) {
    const word = view.getInt32(at, true) ^ 0x09090909;
    const zeros = (word - 0x01010101) & ~word & 0x80808080;
    if (zeros !== 0) return at + ((31 - Math.clz32(zeros & -zeros)) >>> 3);
  }
  while (at < end && view.getUint8(at) !== TAB) at++;
  return at;
}

export interface ScanFault {
  kind: "too-few" | "too-many" | "not-a-call" | "allele" | "ploidy";
  sample: number;
}

/** Turns the sample columns of a record into bit rows, straight from their bytes. */
export class GenotypeScanner {
  readonly words: number;
  /** The last record's three masks, as `Sites` defines them. Valid where the matching `has` is set. */
  readonly masks: Record<"missing" | "absent" | "unphased", Uint32Array>;
  readonly has = { missing: false, absent: false, unphased: false };
  fault?: ScanFault;
  /** Alleles that the last record called although it has no ALT. They count as missing. */
  orphans = 0;

  private pattern = PHASED;
  private carriers: Uint32Array = new Uint32Array(0);
  private base = 0;
  private altCount = 0;

  constructor(readonly samples: number) {
    this.words = wordsFor(2 * samples);
    const row = () => new Uint32Array(this.words);
    this.masks = { missing: row(), absent: row(), unphased: row() };
  }

  /** Says where the next record's rows go: `altCount` zeroed rows of `carriers`, from row `first`. */
  aim(carriers: Uint32Array, first: number, altCount: number): void {
    this.carriers = carriers;
    this.base = first * this.words;
    this.altCount = altCount;
    this.fault = undefined;
    this.orphans = 0;
    const { has, masks } = this;
    if (has.missing) masks.missing.fill(0);
    if (has.absent) masks.absent.fill(0);
    if (has.unphased) masks.unphased.fill(0);
    has.missing = has.absent = has.unphased = false;
  }

  /** Scans cells that start with GT. Returns false, and sets `fault`, if they are not sound. */
  scan(view: DataView, start: number, end: number): boolean {
    const { samples, carriers, base, words } = this;
    const hasAlt = this.altCount > 0;
    let at = start;
    for (let w = 0; w < words; w++) {
      if (hasAlt && at + 64 < end && 16 * w + 16 < samples) {
        const low = eightCells(view, at, this.pattern);
        const high = low < 0 ? low : eightCells(view, at + 32, this.pattern);
        if (high >= 0) {
          carriers[base + w] = low | (high << 16);
          if (this.pattern === UNPHASED) this.markUnphased(w, FIRST_SLOTS);
          at += 64;
          continue;
        }
      }
      at = this.scanWord(view, at, end, w);
      if (at < 0) return false;
    }
    if (at <= end) this.fault = { kind: "too-many", sample: samples };
    return at > end;
  }

  /** The up to 16 cells of one word, one by one. Returns the offset after their last tab, or -1. */
  private scanWord(view: DataView, start: number, end: number, w: number): number {
    const cells = Math.min(16, this.samples - 16 * w);
    const allowed = HAS_SLASH | HAS_COLON | (this.altCount > 0 ? ~NOT_ALLELES : 0);
    let at = start;
    let alleles = 0;
    let unphased = 0;
    for (let cell = 0; cell < cells; cell++) {
      const word = at + 4 <= end ? view.getInt32(at, true) ^ PHASED : -1;
      const slash = word & HAS_SLASH;
      const colon = word & HAS_COLON;
      if (
        (word & ~allowed) === 0 &&
        (slash === 0 || slash === HAS_SLASH) &&
        (colon === 0 || colon === HAS_COLON)
      ) {
        alleles |= ((word & 1) | ((word >>> 15) & 2)) << (2 * cell);
        unphased |= ((slash >>> 8) & 1) << (2 * cell);
        at = colon === 0 ? at + 4 : nextTab(view, at + 4, end) + 1;
      } else {
        at = this.scanCell(view, at, end, 16 * w + cell);
        if (at < 0) return -1;
      }
    }
    if (alleles !== 0) this.carriers[this.base + w] |= alleles;
    if (unphased !== 0) this.markUnphased(w, unphased);
    this.pattern = unphased === 0 ? PHASED : UNPHASED;
    return at;
  }

  /** Any cell. Returns the offset after its tab, or -1. */
  private scanCell(view: DataView, start: number, end: number, sample: number): number {
    if (start >= end) return this.fail("too-few", sample);
    const w = sample >>> 4;
    const firstBit = 1 << (2 * (sample & 15));
    let at = start;
    let byte = view.getUint8(at);
    // VCF 4.4 allows a phase mark before the first allele.
    if (byte === BAR || byte === SLASH) at++;
    for (let slot = 0; ; slot++) {
      if (slot === 2) return this.fail("ploidy", sample);
      const bit = firstBit << slot;
      byte = at < end ? view.getUint8(at) : TAB;
      if (byte === DOT || (byte === TILDE && slot === 0)) {
        this.markMissing(w, bit);
        byte = ++at < end ? view.getUint8(at) : TAB;
      } else {
        let allele = -1;
        for (; byte >= 48 && byte <= 57; byte = ++at < end ? view.getUint8(at) : TAB) {
          allele = Math.max(allele, 0) * 10 + byte - 48;
        }
        if (allele < 0) return this.fail("not-a-call", sample);
        if (allele > 0 && this.altCount === 0) {
          this.markMissing(w, bit);
          this.orphans++;
        } else if (allele > this.altCount) return this.fail("allele", sample);
        else if (allele > 0) this.carriers[this.base + (allele - 1) * this.words + w] |= bit;
      }
      if (byte === TAB || byte === COLON) {
        if (slot === 0) {
          this.masks.absent[w] |= bit << 1;
          this.has.absent = true;
        }
        return (byte === TAB ? at : nextTab(view, at, end)) + 1;
      }
      if (byte === SLASH) this.markUnphased(w, firstBit);
      else if (byte !== BAR) return this.fail("not-a-call", sample);
      at++;
    }
  }

  private markMissing(w: number, bits: number): void {
    this.masks.missing[w] |= bits;
    this.has.missing = true;
  }

  private markUnphased(w: number, bits: number): void {
    this.masks.unphased[w] |= bits;
    this.has.unphased = true;
  }

  private fail(kind: ScanFault["kind"], sample: number): number {
    this.fault = { kind, sample };
    return -1;
  }
}
