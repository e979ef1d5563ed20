import { concatBytes } from "../../../io/chunks.js";
import { quote } from "../../../model/errors.js";
import { baseCodeOfByte, NucleotideSequence } from "../../../model/nucleotides.js";
import type { DumpLines } from "./dump-lines.js";

const PART_BYTES = 2 ** 14;

/** Packs bases as they come, so that a stated length alone allocates nothing. */
class SequenceBuilder {
  length = 0;
  private readonly parts: Uint8Array[] = [];
  private part = new Uint8Array(0);

  add(code: number): void {
    const at = this.length++ & (4 * PART_BYTES - 1);
    if (at === 0) {
      this.part = new Uint8Array(PART_BYTES);
      this.parts.push(this.part);
    }
    this.part[at >> 2] |= code << (2 * (at & 3));
  }

  finish(): NucleotideSequence {
    return new NucleotideSequence(
      this.length,
      concatBytes(this.parts).subarray(0, Math.ceil(this.length / 4)),
    );
  }
}

function isAllBases({ lines: { bytes, start, end } }: DumpLines): boolean {
  for (let at = start; at < end; at++) if (bytes[at] > 32 && baseCodeOfByte(bytes[at]) < 0) return false;
  return true;
}

/**
 * The bases after the current line. Without an expected length they end at the first other line, which
 * outside console output must start another dump.
 */
export async function readSequence(
  text: DumpLines,
  expected: number | undefined,
  isConsole: boolean,
): Promise<NucleotideSequence> {
  const sequence = new SequenceBuilder();
  const isOpen = () => !text.atEnd && sequence.length < (expected ?? Number.POSITIVE_INFINITY);
  for (await text.step(); isOpen() && isAllBases(text); await text.step()) {
    const { bytes, start, end } = text.lines;
    for (let at = start; at < end; at++) if (bytes[at] > 32) sequence.add(baseCodeOfByte(bytes[at]));
  }
  const { length } = sequence;
  if (isOpen() && !text.first.startsWith("#") && !text.first.endsWith(":") && (expected || !isConsole))
    throw text.error(`the ancestral sequence holds ${quote(text.first)}`, "Only A, C, G and T are allowed.");
  if (length === (expected ?? length) && length > 0) return sequence.finish();
  const problem = `the ancestral sequence has ${length} bases${expected ? `, not ${expected}` : ""}`;
  throw text.atEnd && length < (expected ?? 1) ? text.truncated(problem) : text.error(problem);
}
