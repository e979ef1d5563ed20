import { SLASH, ZERO } from "../../../io/ascii.js";
import { quote } from "../../../model/errors.js";
import { UNSET_TAG } from "../../../model/mutations.js";
import type { HaplosomeTable } from "../haplosome-table.js";
import type { DumpLines } from "./dump-lines.js";
import { NULL_MARK } from "./format.js";
import { type Label, parseLabel } from "./read-individuals.js";

/** What the fields of a haplosome's line say, apart from its mutations. */
export interface HaplosomeLine {
  label: Label;
  /** `A`, `X` or `Y`, before SLiM 5. */
  letter?: string;
  tag: bigint;
  isNull: boolean;
}

/** Reads the lines of a `Haplosomes:` or `Genomes:` section into a table. */
export class HaplosomeLines {
  private indices = new Int32Array(0);
  private at = 0;

  constructor(
    private readonly text: DumpLines,
    private readonly table: HaplosomeTable,
    private readonly hasTags: boolean,
  ) {}

  /** Visits `count` lines from the current one on. */
  async read(count: number, visit: (line: HaplosomeLine) => void): Promise<void> {
    const { text } = this;
    for (let done = 0; done < count; done++) {
      const label = parseLabel(text.first);
      if (!label) {
        const shortfall = `only ${done} of ${count} haplosomes are listed`;
        if (text.atEnd) throw text.truncated(shortfall);
        throw text.error(
          `${shortfall} before ${quote(text.first)}`,
          "If the dump is truncated, write it again.",
        );
      }
      const line = text.attempt(() => this.parse(label));
      if (!line) this.table.add(this.indices, 0);
      visit(line ?? { label, tag: UNSET_TAG, isNull: false });
      if (text.isCut && done === count - 1) this.checkLastLine();
      await text.step();
    }
  }

  /** A cut within the last line leaves no trace but in the mutations' counts. */
  private checkLastLine(): void {
    if (this.table.matchesStatedCounts()) return;
    throw this.text.truncated(
      "its last line lacks a newline, and the haplosomes do not add up to the mutations' counts",
      "Copy or write it again; if it is whole, end it with a newline.",
    );
  }

  private parse(label: Label): HaplosomeLine {
    const { text, table } = this;
    const line: HaplosomeLine = { label, tag: UNSET_TAG, isNull: false };
    this.at = text.afterFirst;
    let field = this.nextField();
    if (!label.isIndividual && /^[AXY]$/.test(field)) [line.letter, field] = [field, this.nextField()];
    if (this.hasTags && field && field !== NULL_MARK)
      [line.tag, field] = [text.tag(field) ?? UNSET_TAG, this.nextField()];
    line.isNull = field === NULL_MARK;
    if (line.isNull) {
      if (this.nextField()) throw text.error("a null haplosome has mutations");
      table.addNull();
      return line;
    }
    this.makeRoom();
    if (field) this.indices[0] = text.integer(field, "a mutation's index");
    table.add(this.indices, field ? this.scanIndices() : 0);
    return line;
  }

  private makeRoom(): void {
    const { start, end } = this.text.lines;
    if (2 * this.indices.length < end - start) this.indices = new Int32Array(end - start);
  }

  /** Empty at the end of the line or at a comment. */
  private nextField(): string {
    const { lines } = this.text;
    const { bytes, end } = lines;
    let start = this.at;
    while (start < end && bytes[start] <= 32) start++;
    let stop = start;
    while (stop < end && bytes[stop] > 32 && !(bytes[stop] === SLASH && bytes[stop + 1] === SLASH)) stop++;
    this.at = stop > start ? stop : end;
    return lines.text(start, stop);
  }

  /** Reads the indices after the first, and returns how many there are in all. */
  private scanIndices(): number {
    let count = this.scanPlain(1);
    for (let field = this.nextField(); field; field = this.nextField()) {
      this.indices[count] = this.text.integer(field, "a mutation's index");
      count = this.scanPlain(count + 1);
    }
    return count;
  }

  /** Goes on for as long as each index is one space and at most nine digits. */
  private scanPlain(known: number): number {
    const { indices } = this;
    const { bytes, end } = this.text.lines;
    let count = known;
    let space = this.at;
    while (space < end) {
      let value = 0;
      let at = space + 1;
      for (; at < end; at++) {
        const digit = bytes[at] - ZERO;
        if (digit >>> 0 > 9) break;
        value = (Math.imul(value, 10) + digit) | 0;
      }
      if (at === space + 1 || at > space + 10 || (at < end && bytes[at] > 32)) break;
      indices[count++] = value;
      space = at;
    }
    this.at = space;
    return count;
  }
}
