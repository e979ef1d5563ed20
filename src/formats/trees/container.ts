import { tablesFromArrays, tablesToArrays } from "../../tskit/arrays.js";
import { readKastore, type StoredArray, type StreamedArray, writeKastore } from "../../tskit/kastore.js";
import type { Container } from "./archive.js";

export const KASTORE: Container = {
  format: "trees",
  extension: ".trees",
  async decode(source, job) {
    const { arrays, surplus } = await readKastore(source);
    const message = "more data follows the first tree sequence in the file, and was not read";
    if (surplus > 0)
      job.report.note({ kind: "dropped", code: "trees-surplus", message, changesData: true }, 1, {
        file: source.name,
      });
    return tablesFromArrays(arrays, source.name);
  },
  encode: (tables, sink) => writeKastore(tablesToArrays(tables), sink),
  encodeStreamed: (tables, arrays, sink) =>
    writeKastore(new Map<string, StoredArray | StreamedArray>([...tablesToArrays(tables), ...arrays]), sink),
};
