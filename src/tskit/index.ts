export type { Ragged } from "./columns.js";
export { type FileOptions, loadTables, saveTables } from "./files.js";
export { type Variant, type VariantOptions, variants } from "./genotypes.js";
export { checkIntegrity, computeMutationParents } from "./integrity.js";
export { type MetadataCodec, metadataCodec } from "./metadata.js";
export { type SimplifyOptions, simplify } from "./simplify.js";
export { buildIndexes, deduplicateSites, sortTables } from "./sort.js";
export {
  type EdgeIndexes,
  type EdgeTable,
  type IndividualTable,
  type MigrationTable,
  type MutationTable,
  NODE_IS_SAMPLE,
  type NodeTable,
  type PopulationTable,
  type ProvenanceTable,
  type ReferenceSequence,
  type SiteTable,
  TableCollection,
  UNKNOWN_TIME,
} from "./tables.js";
export { type Tree, trees } from "./tree.js";
