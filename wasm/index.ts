// AssemblyScript: the loops that measure faster here, most of them with SIMD. `npm run build` makes dist/kernels.wasm of them.

export { listSetBits } from "./bit-lists";
export { nullCall, presentRow } from "./calls";
export { deflate, INPUT, OUTPUT } from "./deflate";
export { weighPairs } from "./fitness";
export { GRID_AXES, sumOverPairs } from "./pair-sums";
export { scanCalls, scanned } from "./scan";
export {
  absentRows,
  carrierRows,
  contig,
  contigLength,
  firstMutations,
  missingRows,
  phaseSetRows,
  positions,
  rowBytes,
  samples,
  setText,
  unphasedRows,
} from "./vcf-columns";
export * from "./vcf-parse";
export * from "./vcf-print";

/** Memory from here on is the caller's to lay out and to grow. The modules above allocate only as they load. */
export const FREE = heap.alloc(16);
