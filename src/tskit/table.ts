import { grown, type NumberArray, Ragged, takeValues } from "./columns.js";

export interface ColumnKind<A extends NumberArray = NumberArray> {
  type: new (length: number) => A;
  ragged?: true;
  /** Older files lack it. */
  optional?: true;
}

export type Layout = Record<string, ColumnKind>;
export type Column = NumberArray | Ragged<NumberArray>;

export type Columns<L extends Layout> = {
  [Name in keyof L]: L[Name] extends ColumnKind<infer A>
    ? L[Name] extends { ragged: true }
      ? Ragged<A>
      : A
    : never;
};

/**
 * Rows kept as columns. A column is a view that can be changed in place, and is stale once rows are added,
 * so take it once before a loop.
 */
export class Table<L extends Layout = Layout> {
  /** JSON text; empty if the metadata is raw bytes. */
  metadataSchema = "";
  /** The columns with their spare room. */
  protected store: Columns<L>;
  private count = 0;
  private capacity = 0;
  private views: Record<string, NumberArray> = {};

  constructor(/** @internal */ readonly layout: L) {
    const empty = ({ type, ragged }: ColumnKind) => (ragged ? new Ragged(new type(0)) : new type(0));
    this.store = Object.fromEntries(
      Object.entries(layout).map(([name, kind]) => [name, empty(kind)]),
    ) as Columns<L>;
  }

  /** The number of rows. */
  get length(): number {
    return this.count;
  }

  /** Keeps the first `length` rows. */
  truncate(length: number): void {
    this.count = Math.max(0, Math.min(length, this.count));
    for (const column of Object.values<Column>(this.store))
      if (column instanceof Ragged) column.truncate(this.count);
  }

  /** Keeps these rows, in this order. Ids that point into the table are not updated. */
  keepRows(rows: ArrayLike<number>): void {
    this.setColumns(
      rows.length,
      this.mapColumns((column) => (column instanceof Ragged ? column.take(rows) : takeValues(column, rows))),
    );
  }

  /** @internal */
  column(name: string): Column {
    const column: Column = this.store[name];
    if (column instanceof Ragged || column.length === this.count) return column;
    if (this.views[name]?.length !== this.count) this.views[name] = column.subarray(0, this.count);
    return this.views[name];
  }

  /** @internal Adopts columns of `length` rows without copying. If that is a new length, give them all. */
  setColumns(length: number, columns: Partial<Columns<L>>): void {
    this.store = { ...this.mapColumns((column) => column), ...columns };
    this.count = length;
    this.capacity = length;
    this.views = {};
  }

  /** @internal */
  copyFrom(other: Table<L>): void {
    this.metadataSchema = other.metadataSchema;
    this.setColumns(
      other.length,
      other.mapColumns((column) => (column instanceof Ragged ? column.copy() : column.slice())),
    );
  }

  /** Makes room for one more row and returns its number. */
  protected addRow(): number {
    if (this.count === this.capacity) this.grow();
    return this.count++;
  }

  private grow(): void {
    this.store = this.mapColumns((column) => {
      if (column instanceof Ragged) return column;
      const larger = grown(column, this.count + 1);
      this.capacity = larger.length;
      return larger;
    });
    this.capacity = Math.max(this.capacity, this.count + 1);
    this.views = {};
  }

  private mapColumns(change: (column: Column) => Column): Columns<L> {
    const entries = Object.keys(this.layout).map((name) => [name, change(this.column(name))]);
    return Object.fromEntries(entries) as Columns<L>;
  }
}

/** A kind of table that has each column of `layout` as a property. */
export function tableWith<L extends Layout>(layout: L): new () => Table<L> & Readonly<Columns<L>> {
  class WithColumns extends Table<L> {
    constructor() {
      super(layout);
    }
  }
  for (const name of Object.keys(layout)) {
    Object.defineProperty(WithColumns.prototype, name, {
      get(this: Table) {
        return this.column(name);
      },
    });
  }
  return WithColumns as new () => Table<L> & Readonly<Columns<L>>;
}
