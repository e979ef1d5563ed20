import { type Output, withDestinations } from "../io/destination.js";
import { type Input, withSource } from "../io/source.js";
import { InputError } from "../model/errors.js";
import { createJob } from "../model/job.js";
import { tablesFromArrays, tablesToArrays } from "./arrays.js";
import { checkIntegrity } from "./integrity.js";
import { readKastore, writeKastore } from "./kastore.js";
import type { TableCollection } from "./tables.js";

export interface FileOptions {
  signal?: AbortSignal;
}

/** Reads a `.trees` file, gzipped or not. The tables need not make a valid tree sequence. */
export function loadTables(input: Input, { signal }: FileOptions = {}): Promise<TableCollection> {
  return withSource(input, createJob({ signal }), async (source) => {
    if (source.isFolder) {
      throw new InputError("this is a folder, not a file", {
        place: { file: source.name },
        remedy: "Load the files of an archive one by one.",
      });
    }
    return tablesFromArrays((await readKastore(source)).arrays, source.name);
  });
}

/** Checks that the tables make a valid tree sequence, and writes them with fresh indexes. */
export async function saveTables(
  tables: TableCollection,
  output: Output,
  { signal }: FileOptions = {},
): Promise<void> {
  const indexed = tables.share();
  indexed.indexes = undefined;
  checkIntegrity(indexed);
  await withDestinations(signal, async (open) =>
    writeKastore(tablesToArrays(indexed), await open(output).file()),
  );
}
