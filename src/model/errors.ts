/** Where in which file something was found. */
export interface Place {
  file?: string;
  /** Counted from 1. */
  line?: number;
  /** Bytes from the start of the decompressed content. */
  offset?: number;
  /** A place in the data, such as `chr2:500` or `mutations row 7`. */
  item?: string;
}

export interface ErrorDetails {
  place?: Place;
  /** What the user can do about it, as a full sentence. */
  remedy?: string;
  cause?: unknown;
}

export function describePlace({ file, line, offset, item }: Place): string {
  const parts = [
    file,
    line === undefined ? "" : `line ${line}`,
    offset === undefined ? "" : `byte ${offset}`,
    item,
  ];
  return parts.filter(Boolean).join(", ");
}

/** Quotes text from a file for a message: short, on one line, and without terminal control codes. */
export function quote(text: string): string {
  const short = text.length > 60 ? `${text.slice(0, 57)}...` : text;
  return JSON.stringify(short).replace(/[\u007f-\u009f]/g, "?");
}

/** The base of every error that a user's files, options or model can cause. */
export class SlimbridgeError extends Error {
  /** What was found, without the place or the remedy. */
  readonly problem: string;
  readonly place: Place;
  readonly remedy: string | undefined;

  constructor(problem: string, { place = {}, remedy, cause }: ErrorDetails = {}) {
    const where = describePlace(place);
    super(
      `${where ? `${where}: ` : ""}${problem}${remedy ? `. ${remedy}` : ""}`,
      cause ? { cause } : undefined,
    );
    this.name = new.target.name;
    this.problem = problem;
    this.place = place;
    this.remedy = remedy;
  }
}

/** The input cannot be opened, is damaged, or breaks its format's rules. */
export class InputError extends SlimbridgeError {}

/** The input is sound, but cannot be handled as asked: the target, a limit or `--strict` forbids it. */
export class UnsupportedError extends SlimbridgeError {}

/** The output cannot be written. */
export class OutputError extends SlimbridgeError {}

/** An option or argument is wrong, whatever the input holds. */
export class UsageError extends SlimbridgeError {}
