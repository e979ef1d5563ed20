/** In SLiM's order: a base's code is its place in this string. */
export const BASES = "ACGT";

const CODE_OF_BYTE = new Int8Array(256).fill(-1);
for (let code = 0; code < 4; code++) {
  CODE_OF_BYTE[BASES.charCodeAt(code)] = code;
  CODE_OF_BYTE[BASES.toLowerCase().charCodeAt(code)] = code;
}
const BYTE_OF_CODE = Uint8Array.from(BASES, (base) => base.charCodeAt(0));

/** The code of an ASCII letter in either case, or -1. */
export const baseCodeOfByte = (byte: number): number => CODE_OF_BYTE[byte];

/** The code of a one-base allele in either case, or -1 for any other allele. */
export const baseCode = (allele: string): number =>
  allele.length === 1 ? (CODE_OF_BYTE[allele.charCodeAt(0)] ?? -1) : -1;

/** A sequence of A, C, G and T at two bits a base, lowest bits first, as in SLiM's binary files. */
export class NucleotideSequence {
  constructor(
    readonly length: number,
    readonly packed: Uint8Array = new Uint8Array(Math.ceil(length / 4)),
  ) {}

  at(position: number): number {
    return (this.packed[Math.floor(position / 4)] >>> (2 * (position & 3))) & 3;
  }

  set(position: number, code: number): void {
    const byte = Math.floor(position / 4);
    const shift = 2 * (position & 3);
    this.packed[byte] = (this.packed[byte] & ~(3 << shift)) | (code << shift);
  }

  /** Stores ASCII letters from `position` on. Returns the index of the first that is not a base, or -1. */
  setLetters(position: number, letters: Uint8Array): number {
    for (let i = 0; i < letters.length; i++) {
      const code = CODE_OF_BYTE[letters[i]];
      if (code < 0) return i;
      this.set(position + i, code);
    }
    return -1;
  }

  /** Upper-case ASCII. */
  letters(start = 0, end = this.length): Uint8Array {
    const letters = new Uint8Array(end - start);
    for (let i = 0; i < letters.length; i++) letters[i] = BYTE_OF_CODE[this.at(start + i)];
    return letters;
  }

  slice(start = 0, end = this.length): NucleotideSequence {
    const part = new NucleotideSequence(end - start);
    for (let i = 0; i < part.length; i++) part.set(i, this.at(start + i));
    return part;
  }
}
