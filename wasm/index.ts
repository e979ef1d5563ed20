// AssemblyScript: the loops that measure faster with SIMD. `npm run build` makes dist/kernels.wasm of them.

export { writeCalls } from "./calls";
export { deflate, INPUT, OUTPUT } from "./deflate";
export { found, scan } from "./scan";

/** Memory from here on is the caller's to lay out and to grow. The modules above allocate only as they load. */
export const FREE = heap.alloc(16);
