/** A cell as it was before a spreadsheet wrapped it in quotes. */
const unquote = (cell: string) => (/^".*"$/.test(cell) ? cell.slice(1, -1).replaceAll('""', '"') : cell);

/** The cells of a line that was edited by hand or in a spreadsheet: stray tabs, spaces and quotes are gone. */
export const tidyCells = (line: string): string[] =>
  line
    .trim()
    .split(line.trim().includes("\t") ? "\t" : / +/)
    .map((cell) => unquote(cell.trim()))
    .filter(Boolean);

export const tidyMetaLine = (line: string): string => unquote(line.trim());
