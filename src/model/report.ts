import { describePlace, type Place, UnsupportedError } from "./errors.js";

/** One kind of thing that a conversion dropped, assumed or altered. */
export interface Change {
  kind: "dropped" | "assumed" | "altered" | "warning";
  /** A stable name for programs, such as `missing-imputed`. */
  code: string;
  message: string;
  count: number;
  /** Where it first happened. */
  first?: string;
  /** The flag that governs it. */
  flag?: string;
  /** Set when a genotype or a position was changed or lost, which `--strict` refuses. */
  changesData?: boolean;
}

export type ChangeNote = Omit<Change, "count" | "first">;

/** Steps and writers alike leave these out, and their counts add up to one line. */
export const UNCARRIED: ChangeNote = {
  kind: "dropped",
  code: "uncarried-mutations",
  message: "alleles that no haplosome carries",
};

const KIND_ORDER = ["warning", "altered", "dropped", "assumed"];

/** Gathers the changes of one job. Notes with the same message add up. */
export class ChangeReport {
  private readonly entries = new Map<string, Change>();

  constructor(
    private readonly strict = false,
    private readonly onChange?: (change: Change) => void,
  ) {}

  note(note: ChangeNote, count = 1, place?: Place): void {
    if (count === 0) return;
    if (note.changesData && this.strict) {
      throw new UnsupportedError(`--strict forbids this change: ${note.message}`, {
        place,
        remedy: `Mend the input, or leave out --strict${note.flag ? ` and see ${note.flag}` : ""}.`,
      });
    }
    const known = this.entries.get(note.message);
    if (known) {
      known.count += count;
      return;
    }
    const first = place && describePlace({ ...place, file: undefined });
    const change = { ...note, count, ...(first ? { first } : {}) };
    this.entries.set(note.message, change);
    this.onChange?.(change);
  }

  /** Changes to genotypes and positions first, then the others by kind. */
  get changes(): Change[] {
    const rank = ({ kind, changesData }: Change) => (changesData ? -1 : KIND_ORDER.indexOf(kind));
    return [...this.entries.values()].sort((a, b) => rank(a) - rank(b));
  }
}
