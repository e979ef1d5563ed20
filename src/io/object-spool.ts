import { deserialize, serialize } from "node:v8";
import { SpillFile } from "./spill-file.js";

/** A stored object. `take` may be called again unless `isLast` is set, which frees its memory. */
export interface Stored<T> {
  take(isLast: boolean): T;
}

/** Keeps plain data (objects, arrays, typed arrays) for later, on disk past `memory` bytes. Close it after use. */
export class ObjectSpool<T> {
  private readonly file = new SpillFile();
  private heldBytes = 0;

  constructor(private readonly memory: number) {}

  store(item: T, bytes: number): Stored<T> {
    if (this.heldBytes + bytes > this.memory) return this.onDisk(serialize(item));
    this.heldBytes += bytes;
    return inMemory([item]);
  }

  close(): void {
    this.file.close();
  }

  private onDisk(bytes: Uint8Array): Stored<T> {
    return fromFile(this.file, this.file.append(bytes), bytes.length);
  }
}

// These closures are made outside the class so that they hold on to nothing else.

const inMemory = <T>(holder: T[]): Stored<T> => ({
  take: (isLast) => (isLast ? holder.splice(0) : holder)[0],
});

const fromFile = <T>(file: SpillFile, offset: number, length: number): Stored<T> => ({
  take() {
    const bytes = new Uint8Array(length);
    file.read(offset, bytes);
    return deserialize(bytes);
  },
});
