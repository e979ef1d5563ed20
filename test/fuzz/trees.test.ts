import { convertToBytes } from "../../src/index.js";
import { fixture } from "../support/files.js";
import { fuzz } from "../support/fuzz.js";
import { edited, problemsOf, state } from "../trees/helpers.js";

/** Without the long texts that nothing reads, so that the damage falls on the tables. */
const lean = (path) =>
  edited(path, (tables) => {
    tables.provenances.truncate(0);
    tables.metadataSchema = "";
    for (const table of [tables.nodes, tables.individuals, tables.mutations]) table.metadataSchema = "";
    tables.populations.metadataSchema = '{"codec":"json"}';
  });

const PATHS = [
  state("nonwf-spatial/5.2"),
  state("nucleotide/4.3"),
  state("sex-y/3.7.1"),
  fixture("trees/isolated.trees"),
  fixture("trees/no-individuals.trees"),
];

fuzz(
  ".trees",
  () => Promise.all(PATHS.map(lean)),
  async (bytes) => {
    await problemsOf(bytes);
    await convertToBytes(bytes, { to: "trees", tick: 5, slim: bytes[bytes.length >>> 1] & 1 ? 4 : 5 });
  },
);
