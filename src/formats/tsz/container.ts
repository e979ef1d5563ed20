import { tablesFromArrays, tablesToArrays } from "../../tskit/arrays.js";
import type { Container } from "../trees/archive.js";

// Each direction has heavy imports of its own.
export const TSZIP: Container = {
  format: "tsz",
  extension: ".tsz",
  async decode(source, job) {
    const [{ openGroup }, { decodeArrays }] = await Promise.all([
      import("../zarr/group.js"),
      import("./decode.js"),
    ]);
    return tablesFromArrays(await decodeArrays(await openGroup(source, job)), source.name);
  },
  encode: async (tables, sink, job) =>
    (await import("./encode.js")).encodeArrays(tablesToArrays(tables), sink, job),
};
