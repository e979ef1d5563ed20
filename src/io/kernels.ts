import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

// Node's types leave WebAssembly to the DOM library, which is not otherwise wanted here.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

type Global = { value: number };

/** What wasm/index.ts exports; see there. */
interface Exports {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  INPUT: Global;
  OUTPUT: Global;
  deflate(size: number): number;
  FREE: Global;
  writeCalls(row: number, words: number, text: number): void;
  found: Global;
  scan(text: number, end: number, samples: number, hasAlt: number, rows: number, odd: number): number;
}

const PAGE_BYTES = 2 ** 16;
let compiled: object | undefined;

/** An instance of the WebAssembly loops, with memory of its own. */
export class Kernels {
  readonly exports: Exports;
  bytes: Uint8Array;

  constructor() {
    compiled ??= new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#kernels")));
    this.exports = new WebAssembly.Instance(compiled).exports;
    this.bytes = new Uint8Array(this.exports.memory.buffer);
  }

  /** Makes the memory at least this long. Returns true if it had to grow, which ends all earlier views of it. */
  reserve(size: number): boolean {
    if (size <= this.bytes.length) return false;
    this.exports.memory.grow(Math.ceil((size - this.bytes.length) / PAGE_BYTES));
    this.bytes = new Uint8Array(this.exports.memory.buffer);
    return true;
  }
}
