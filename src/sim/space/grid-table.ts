import { cellNumber, type Row } from "../../io/delimited.js";
import { InputError, quote } from "../../model/errors.js";
import type { Job } from "../../model/job.js";
import type { Grid } from "./grid.js";

export interface TableOptions {
  /** Says that the first row names the columns, for names that are numbers. */
  header?: boolean;
  /** The value for cells that hold `NA` or `NaN`. */
  missing?: number;
}

const MISSING = /^(#?n\/?a|nan)$/i;
const ROW_NAMES = /^(|row|id|index)$/i;
const COORDINATE = /^(x|y|lat|latitude|lon|long|longitude)$/i;

const isValue = (row: Row, column: number) =>
  !Number.isNaN(cellNumber(row, column)) || MISSING.test(row.cells[column]);

/** A title, a note, or the names of the columns. */
const isText = (row: Row) =>
  2 * row.cells.filter((_, column) => isValue(row, column)).length < row.cells.filter(Boolean).length;

const isComment = ({ cells }: Row) => cells[0].startsWith("#") && !/^#[A-Z/0]+[!?A]$/.test(cells[0]);

const withoutFirstCell = (row: Row): Row => ({ ...row, cells: row.cells.slice(1) });

function isEvenlySpaced(numbers: number[]): boolean {
  const step = numbers[1] - numbers[0];
  return (
    numbers.length > 1 &&
    numbers.every((value, i) => Math.abs((value - numbers[0]) / step - i) < 0.02 * (i + 1))
  );
}

const hasNumberedRows = (rows: Row[]) => isEvenlySpaced(rows.map((row) => cellNumber(row, 0)));

/** Numbers along the top and down the side, round a corner that is no value, as data frames are saved. */
function startsWithNumberedColumns([first, ...rest]: Row[]): boolean {
  const top = first.cells.map((_, column) => cellNumber(first, column)).slice(1);
  return !isValue(first, 0) && isEvenlySpaced(top) && hasNumberedRows(rest);
}

function hasRowNames(names: Row | undefined, rows: Row[]): boolean {
  if (rows.every((row) => !isValue(row, 0))) return true;
  if (!names || !hasNumberedRows(rows)) return false;
  const width = rows[0].cells.length;
  if (names.cells.length === width)
    return ROW_NAMES.test(names.cells[0]) || startsWithNumberedColumns([names, ...rows]);
  // R's write.table gives the column of row names no heading.
  return width > 2 && names.cells.length === width - 1 && rows.every((row, i) => row.cells[0] === `${i + 1}`);
}

/** The rows without what stands above and to the left of the grid. */
function withoutLabels(table: Row[], header: boolean, job: Job): Row[] {
  let rows = table.filter((row) => !isComment(row));
  const indent = rows.reduce((least, { cells }) => Math.min(least, cells.findIndex(Boolean)), Infinity);
  rows = rows.map((row) => ({ ...row, cells: row.cells.slice(indent) }));
  let top = rows.findIndex((row) => !isText(row));
  if (top < 0) return [];
  if ((header && top === 0) || startsWithNumberedColumns(rows.slice(top))) top++;
  const names = rows[top - 1] as Row | undefined;
  if (names && names.cells.filter((cell) => COORDINATE.test(cell)).length > 1) {
    throw new InputError("this is a list of points, not a grid", {
      place: names.place,
      remedy: "Give one row for each line of the map, north first.",
    });
  }
  const skipped = { kind: "dropped", code: "grid-labels" } as const;
  job.report.note({ ...skipped, message: "rows above the grid" }, top, rows[0].place);
  rows = rows.slice(top);
  if (rows.length === 0 || !hasRowNames(names, rows)) return rows;
  job.report.note({ ...skipped, message: "names of the grid's rows" }, rows.length, rows[0].place);
  return rows.map(withoutFirstCell);
}

function cellValue(row: Row, column: number, missing: number | undefined): number {
  const value = cellNumber(row, column);
  if (!Number.isNaN(value)) return value;
  const isMissing = MISSING.test(row.cells[column]);
  if (isMissing && missing !== undefined) return missing;
  throw new InputError(`${quote(row.cells[column])} is not a number`, {
    place: { ...row.place, item: `value ${column + 1}` },
    remedy: isMissing
      ? "Give the option missing, the value to put there."
      : "Put a number in every cell of the grid.",
  });
}

/** The grid in a table whose first row is the northern edge. */
export function gridFromTable(
  file: string,
  table: Row[],
  { header = false, missing }: TableOptions,
  job: Job,
): Grid {
  const rows = withoutLabels(table, header, job);
  const width = rows[0]?.cells.length ?? 0;
  const ragged = rows.find(({ cells }) => cells.length !== width);
  if (ragged) {
    throw new InputError(
      `this row has ${ragged.cells.length} values, but line ${rows[0].place.line} has ${width}`,
      {
        place: ragged.place,
        remedy: "Fill every cell of the grid, and remove any notes below it.",
      },
    );
  }
  if (width < 2 || rows.length < 2) {
    throw new InputError(`the table holds ${width} by ${rows.length} numbers, too few for a map`, {
      place: { file },
      remedy: "Give a PNG, or a grid of at least 2 by 2 numbers.",
    });
  }
  const values = new Float64Array(width * rows.length);
  for (const [i, row] of rows.entries())
    for (let x = 0; x < width; x++) values[(rows.length - 1 - i) * width + x] = cellValue(row, x, missing);
  return { size: [width, rows.length], values };
}
