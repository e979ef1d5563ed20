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
}

export interface ChangeNote extends Omit<Change, "count" | "first"> {
  /** Set when a genotype or a position is changed or lost, which `--strict` refuses. */
  changesData?: boolean;
}

/** Gathers the changes of one job. Notes with the same code and message add up. */
export class ChangeReport {
  private readonly entries = new Map<string, Change>();

  constructor(
    private readonly strict = false,
    private readonly onChange?: (change: Change) => void,
  ) {}

  note({ changesData, ...note }: ChangeNote, count = 1, place?: Place): void {
    if (count === 0) return;
    if (changesData && this.strict) {
      throw new UnsupportedError(`--strict forbids this change: ${note.message}`, {
        place,
        remedy: `Mend the input, or leave out --strict${note.flag ? ` and see ${note.flag}` : ""}.`,
      });
    }
    const key = `${note.code} ${note.message}`;
    const known = this.entries.get(key);
    if (known) {
      known.count += count;
      return;
    }
    const first = place && describePlace({ ...place, file: undefined });
    const change = { ...note, count, ...(first ? { first } : {}) };
    this.entries.set(key, change);
    this.onChange?.(change);
  }

  get changes(): Change[] {
    return [...this.entries.values()];
  }
}
