export const NO_ID = -1n;
export const NO_TICK = -(2 ** 31);
/** SLiM's own mark for a tag that was never set. */
export const UNSET_TAG = -(2n ** 63n);

/** Columns with one entry for each mutation. The comments give the value of an absent fact. */
export interface Mutations {
  count: number;
  /** From 0. A VCF's telomeric POS 0 is -1. */
  position: Float64Array;
  /** `NO_ID` */
  id: BigInt64Array;
  /** -1; otherwise 1 for `m1` */
  type: Int32Array;
  /** NaN */
  selection: Float32Array;
  /** NaN */
  dominance: Float32Array;
  /** -1 */
  originSubpopulation: Int32Array;
  /** `NO_TICK` */
  originTick: Int32Array;
  /** -1, for a mutation that is not nucleotide-based; otherwise its base's code */
  nucleotide: Int8Array;
  /** `UNSET_TAG` */
  tag: BigInt64Array;
}

const NUMBER_COLUMNS = [
  "position",
  "type",
  "selection",
  "dominance",
  "originSubpopulation",
  "originTick",
  "nucleotide",
] as const;
const BIGINT_COLUMNS = ["id", "tag"] as const;
const COLUMNS = [...NUMBER_COLUMNS, ...BIGINT_COLUMNS];

function blankFrom(start: number, mutations: Mutations): Mutations {
  mutations.id.fill(NO_ID, start);
  mutations.type.fill(-1, start);
  mutations.selection.fill(Number.NaN, start);
  mutations.dominance.fill(Number.NaN, start);
  mutations.originSubpopulation.fill(-1, start);
  mutations.originTick.fill(NO_TICK, start);
  mutations.nucleotide.fill(-1, start);
  mutations.tag.fill(UNSET_TAG, start);
  return mutations;
}

/** `count` mutations at position 0 with every fact absent. */
export const createMutations = (count: number): Mutations =>
  blankFrom(0, {
    count,
    position: new Float64Array(count),
    id: new BigInt64Array(count),
    type: new Int32Array(count),
    selection: new Float32Array(count),
    dominance: new Float32Array(count),
    originSubpopulation: new Int32Array(count),
    originTick: new Int32Array(count),
    nucleotide: new Int8Array(count),
    tag: new BigInt64Array(count),
  });

/** Moves the rows after the first `count` to the front, in place. Every fact of the rows behind them is then absent. */
export function dropFirstMutations(mutations: Mutations, count: number): void {
  for (const name of COLUMNS) mutations[name].copyWithin(0, count);
  blankFrom(mutations.count - count, mutations);
}

/** Two entries for each 64-bit value, the low half first. Loops use them, since big integers are slow. */
export const halvesOf = ({ buffer, byteOffset, length }: BigInt64Array | Float64Array): Int32Array =>
  new Int32Array(buffer, byteOffset, 2 * length);

type Column = Mutations[(typeof COLUMNS)[number]];

function mapColumns(from: Mutations, count: number, change: (column: Column) => Column): Mutations {
  const changed = { ...from, count };
  for (const name of COLUMNS) (changed[name] as Column) = change(from[name]);
  return changed;
}

const columnLike = (column: Column, length: number): Column =>
  new (column.constructor as new (length: number) => Column)(length);

/** A column by its bits, so that one loop serves all types and NaN equals itself. */
const wordsOf = ({ buffer, byteOffset, byteLength }: Column): Int32Array =>
  new Int32Array(buffer, byteOffset, byteLength / 4);

function takeWords(from: Int32Array, rows: ArrayLike<number>, to: Int32Array): void {
  if (to.length === rows.length) for (let i = 0; i < rows.length; i++) to[i] = from[rows[i]];
  else {
    for (let i = 0; i < rows.length; i++) {
      to[2 * i] = from[2 * rows[i]];
      to[2 * i + 1] = from[2 * rows[i] + 1];
    }
  }
}

/** A copy of the given rows, in the given order. */
export const takeMutations = (from: Mutations, rows: ArrayLike<number>): Mutations =>
  mapColumns(from, rows.length, (column) => {
    const taken = columnLike(column, rows.length);
    // To ask a small array for its buffer takes longer than copying it does.
    if (column instanceof Int8Array || rows.length <= 16)
      for (let i = 0; i < rows.length; i++) taken[i] = column[rows[i]];
    else takeWords(wordsOf(column), rows, wordsOf(taken));
    return taken;
  });

/** The first rows, not copied. */
export const firstMutations = (from: Mutations, count: number): Mutations =>
  mapColumns(from, count, (column) => column.subarray(0, count));

function copyRange(from: Mutations, start: number, end: number, to: Mutations, at: number): void {
  const isWhole = start === 0 && end === from.position.length;
  for (const name of NUMBER_COLUMNS) to[name].set(isWhole ? from[name] : from[name].subarray(start, end), at);
  for (const name of BIGINT_COLUMNS) to[name].set(isWhole ? from[name] : from[name].subarray(start, end), at);
}

/** A copy of rows `start` up to `end`. Rows past the end of `from` are blank, so this also grows a table. */
export function sliceMutations(from: Mutations, start: number, end: number): Mutations {
  if (end <= from.count) return mapColumns(from, end - start, (column) => column.slice(start, end));
  const part = createMutations(end - start);
  copyRange(from, start, from.count, part, 0);
  return part;
}

export function concatMutations(parts: readonly Mutations[]): Mutations {
  const whole = createMutations(parts.reduce((sum, part) => sum + part.count, 0));
  let at = 0;
  for (const part of parts) {
    copyRange(part, 0, part.count, whole, at);
    at += part.count;
  }
  return whole;
}

function isConstant(column: Column): boolean {
  if (column instanceof Int8Array) {
    for (let i = 1; i < column.length; i++) if (column[i] !== column[0]) return false;
    return true;
  }
  const words = wordsOf(column);
  // Two words at a time serve entries of either width.
  const first = words[0];
  const second = column.BYTES_PER_ELEMENT === 8 ? words[1] : first;
  for (let i = 1; i < words.length; i += 2) if (words[i - 1] !== first || words[i] !== second) return false;
  return words.at(-1) === second;
}

/** For storage: a column that has one value throughout, as most of a VCF's have, keeps only its first entry. */
export const compactMutations = (mutations: Mutations): Mutations =>
  mapColumns(mutations, mutations.count, (column) => (isConstant(column) ? column.slice(0, 1) : column));

export const copyMutations = (mutations: Mutations): Mutations =>
  mapColumns(mutations, mutations.count, (column) => column.slice());

export const expandMutations = (compact: Mutations): Mutations =>
  mapColumns(compact, compact.count, (column) =>
    column.length === compact.count ? column : columnLike(column, compact.count).fill(column[0] as never),
  );

export const bytesOfMutations = (mutations: Mutations): number =>
  COLUMNS.reduce((sum, name) => sum + mutations[name].byteLength, 0);
