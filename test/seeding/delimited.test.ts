import fc from "fast-check";
import { expect, test } from "vitest";
import { cellNumber, formatTable, readTable } from "../../src/io/delimited.js";
import { createJob } from "../../src/model/job.js";
import { bytes } from "./support.js";

const read = async (input) =>
  (await readTable(typeof input === "string" ? bytes(input) : input, createJob())).rows;
const cellsOf = async (input) => (await read(input)).map(({ cells }) => cells);

test.each([
  ["commas", "name,x\nZoë,0.5\n"],
  ["tabs and CRLF", "name\tx\t\r\nZoë\t0.5\r\n"],
  ["semicolons and a decimal comma", "name;x\nZoë;0,5"],
  ["aligned spaces and a decimal comma", "  name   x\n  Zoë    0,5\n"],
  ["a sep= line", "sep=:\nname:x\nZoë:0.5\n"],
  ["quotes and padding", '"name" , "x"\n ="Zoë", "0,5"\n'],
  ["blank rows", "\n,,\nname,x,\n\n,\nZoë,0.5,\n"],
  ["a typed header over tabs", "name x\nZoë\t0.5\n"],
  ["UTF-16", bytes("\ufeffname\tx\r\nZoë\t0.5\r\n", "utf16le")],
  ["Latin-1 and bare CR", bytes("name,x\rZoë,0.5\r", "latin1")],
])("a table with %s", async (_, input) => {
  const [header, row, ...rest] = await read(input);
  expect([header.cells, row.cells[0], cellNumber(row, 1), rest]).toEqual([["name", "x"], "Zoë", 0.5, []]);
});

test("a quoted cell may hold separators, quotes and lines, and rows know their line", async () => {
  const rows = await read('a,b\n\n"x;""y"",\nz",2\nlast,3\n');
  expect(rows.map(({ cells, place }) => [place.line, ...cells])).toEqual([
    [1, "a", "b"],
    [3, 'x;"y",\nz', "2"],
    [5, "last", "3"],
  ]);
});

test("a guessed code page is reported", async () => {
  const job = createJob();
  await readTable(bytes("a,b\nZoë,1\n"), job);
  await readTable(bytes("a,b\nc,2\nZoë,1\n", "latin1"), job);
  expect(job.report.changes).toMatchObject([{ code: "table-encoding", count: 1, first: "line 3" }]);
});

test("an open quote and a workbook are named", async () => {
  await expect(read('a,b\n"x,1\ny,2\n')).rejects.toThrow(/line 2: a quotation mark is never closed/);
  await expect(read("PK\x03\x04rest")).rejects.toThrow(/Save the sheet as CSV/);
});

test.each([
  ["1,234", ";", 1.234],
  ["1,234", ",", Number.NaN],
  ["1,234,567", ",", 1234567],
  ["1.234,5", ";", 1234.5],
  ["1,234.5", "\t", 1234.5],
  ["16\u00a0051", ";", 16051],
  ["\u22122,5E-3", ";", -0.0025],
  ["1e999", ",", Number.NaN],
  ["0x10", ",", Number.NaN],
  ["", ",", Number.NaN],
])("the number %j between %j is %d", (text, separator, value) => {
  expect(cellNumber({ cells: [text], separator }, 0)).toBe(value);
});

test("text cannot act as a formula, while numbers stay numbers", () => {
  expect(formatTable([["=1+1", "-x", "@a", -2, undefined, "a,b"]])).toBe(`'=1+1,'-x,'@a,-2,,"a,b"\n`);
});

test("any table reads back as it was written", async () => {
  const cell = fc.string({ unit: fc.constantFrom(..."ab1,;|\t \n\"'=-#é"), minLength: 1, maxLength: 6 });
  const table = fc.array(fc.tuple(cell, cell, cell), { minLength: 1, maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(table, fc.constantFrom(",", "\t"), async (rows, separator) => {
      expect(await cellsOf(formatTable(rows, separator))).toEqual(rows);
    }),
    { seed: 1, numRuns: 500 },
  );
});
