// What src/io needs from its surroundings. src/io/node and src/io/browser each export `runtime`, `threads`,
// `inflation` and `disk`, which a bundler can leave out one by one. `#platform` in package.json names the folder in use.

export interface Runtime {
  /** The quickest way that there is to search and decode these bytes. */
  textBytes(bytes: Uint8Array): TextBytes;
  /** Settles once timers, messages and signal handlers have had their turn. */
  nextTurn(): Promise<void>;
}

export interface Threads {
  cores(): number;
  /** Runs src/io/worker.ts. Absent where all work stays on one thread. */
  startWorker?(listener: WorkerListener): Promise<WorkerThread>;
}

export interface TextBytes {
  indexOf(byte: number, from?: number): number;
  /** As UTF-8, with U+FFFD for what is not. */
  decode(start: number, end: number): string;
}

export interface WorkerListener {
  onMessage(message: unknown): void;
  /** The thread has failed or ended. */
  onEnd(error: unknown): void;
}

export interface WorkerThread {
  postMessage(message: unknown): void;
  /** Whether the thread keeps the process alive. */
  ref(): void;
  unref(): void;
  terminate(): Promise<unknown>;
}

/** Each function throws a plain error for damaged data. */
export interface Inflation {
  /** `previous` is the CRC of the bytes that came before. */
  crc32(bytes: Uint8Array, previous?: number): number;
  /** Also throws if the data would grow beyond `most` bytes. */
  inflate(bytes: Uint8Array, wrapping: "raw" | "zlib" | "gzip", most: number): Uint8Array;
  createInflater(): Inflater;
  /** Inflates whole BGZF blocks of `size` bytes in all on another thread, and checks their CRCs. */
  inflateBlocksInBackground?(blocks: Uint8Array, size: number): Promise<Uint8Array>;
  /** Where fresh memory costs more than inflating does: how to hand back a buffer, and a size that is then reused. */
  reuse?: { free(bytes: Uint8Array): void; mostBytes: number };
}

/** Inflates one raw deflate stream, piece by piece. Close it after use. */
export interface Inflater {
  /** `rest` is there once the stream has ended, and holds the bytes that came after its end. */
  push(bytes: Uint8Array): Promise<{ output: Uint8Array[]; rest?: Uint8Array }>;
  close(): void;
}

/** Paths mean what they mean to the operating system. Errors are the system's own, unless a method says so. */
export interface Disk {
  pathOf(url: URL | string): string;
  urlOf(path: string): string;
  /** Follows links. */
  status(path: string): Promise<FileStatus>;
  list(path: string): Promise<string[]>;
  readFile(path: string): Promise<Uint8Array>;
  openInOrder(path: string, status: FileStatus, signal?: AbortSignal): Promise<OpenFile>;
  openRandomAccess(path: string): Promise<RandomAccess>;
  checkWritable(path: string): Promise<void>;
  /** Where a path or an open descriptor leads. Undefined for a pipe or a device, which nothing can replace. */
  locate(file: string | number): Promise<Location | undefined>;
  createOutput(path: string, signal?: AbortSignal): OutputTarget;
  /** Writes in place and at once, without holding the file open. */
  textFile(path: string, compress: boolean): Record<"replace" | "append", (text: string) => void>;
  /** Absent where scratch data stays in memory. */
  createScratchFile?(): ScratchFile;
}

export interface FileStatus {
  /** A stream is a pipe or a device. */
  kind: "file" | "folder" | "stream";
  size: number;
  /** In milliseconds. */
  modified: number;
}

export interface Location {
  /** Absolute, without links, and ending in a separator, so that it starts the paths of all that it holds. */
  path?: string;
  /** The same for all names of one file, if it exists. */
  identity?: string;
  /** Reached through a descriptor that is already open, as by /dev/stdout. */
  isOpen: boolean;
}

export interface OpenFile {
  /** A chunk is valid only until the next is asked for. */
  chunks: AsyncIterable<Uint8Array>;
  close(): Promise<void>;
}

/** Bytes that can be read from anywhere. A read gives a copy, which comes back short past the end. */
export interface RandomAccess {
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

/** Its errors are `OutputError`s. */
export interface ScratchFile {
  write(offset: number, bytes: Uint8Array): void;
  read(offset: number, into: Uint8Array): void;
  close(): void;
}

/** Takes bytes in order. They may be reused once the promise settles; one write runs at a time. */
export interface Sink {
  write(bytes: Uint8Array): Promise<void>;
}

/** A folder being written. Names are relative, with `/` between their parts. */
export interface FolderSink {
  /** A file that is written piece by piece. */
  file(name: string): Promise<Sink>;
  put(name: string, bytes: Uint8Array): Promise<void>;
}

/** Where the bytes of one output go: to a path, a stream or memory. */
export interface OutputTarget {
  file(): Promise<Sink>;
  /** `mayReplace` is asked about a folder that is in the way and not empty. */
  folder(mayReplace: (entries: string[], path: string) => boolean | Promise<boolean>): Promise<FolderSink>;
  /** Ends the writing, so that a full disk shows before anything is replaced. */
  close(): Promise<void>;
  commit(): Promise<void>;
  /** Removes whatever was written and not committed. */
  discard(): Promise<void>;
}
