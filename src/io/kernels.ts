import code from "#kernels";

// Node's types leave WebAssembly to the DOM library, which is not otherwise wanted here.
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: unknown };
};

/** A constant or variable that the WebAssembly exports. */
export interface Global {
  value: number;
}

interface Memory {
  memory: { buffer: ArrayBuffer; grow(pages: number): number };
  FREE: Global;
}

const PAGE_BYTES = 2 ** 16;
/** A larger memory is not worth holding on to, as its file took far longer than making an instance does. */
const MOST_IDLE_BYTES = 2 ** 23;
let compiled: object | undefined;
const idle = new Map<string, Kernels<unknown>>();

function compile(): object {
  const text = atob(code);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Module(bytes);
}

/** An instance of the WebAssembly loops, with memory of its own. `Used` is the part of wasm/index.ts that is called. */
export class Kernels<Used> {
  readonly exports: Memory & Used;
  /** The part of the memory that has been reserved. */
  bytes: Uint8Array = new Uint8Array(0);

  constructor() {
    compiled ??= compile();
    this.exports = new WebAssembly.Instance(compiled).exports as Memory & Used;
    this.reserve(this.exports.FREE.value);
  }

  /** An instance that was released in this role, with its variables and memory as they were left, or a new one. */
  static take<Used>(role: string): Kernels<Used> {
    const kernels = idle.get(role) as Kernels<Used> | undefined;
    idle.delete(role);
    return kernels ?? new Kernels<Used>();
  }

  /** Making an instance takes milliseconds, which would be most of the time for thousands of small files. */
  release(role: string): void {
    if (this.bytes.length <= MOST_IDLE_BYTES) idle.set(role, this);
  }

  /**
   * Makes `bytes` at least this long. Returns true if it had to grow, which may end all earlier views of it.
   *
   * Once any view has ended, V8 checks every typed array at each use, and loops lose about a seventh of their speed.
   * The memory therefore starts with 16 MB (see asconfig.json), which cost nothing until they are written.
   */
  reserve(size: number): boolean {
    if (size <= this.bytes.length) return false;
    const { memory } = this.exports;
    const pages = Math.ceil(size / PAGE_BYTES);
    const lacking = pages - memory.buffer.byteLength / PAGE_BYTES;
    if (lacking > 0) memory.grow(lacking);
    this.bytes = new Uint8Array(memory.buffer, 0, pages * PAGE_BYTES);
    return true;
  }
}
