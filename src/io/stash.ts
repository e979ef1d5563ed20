import { SpillFile } from "./spill-file.js";

const HELD_BYTES = 2 ** 22;

/** Where `Stash.add` put some bytes. */
export interface Extent {
  offset: number;
  length: number;
}

/** Bytes to be read back in any order: in memory while they are few, then on disk. Close it after use. */
export class Stash {
  size = 0;
  private held?: Uint8Array = new Uint8Array(HELD_BYTES);
  private readonly file = new SpillFile();

  add(bytes: Uint8Array): Extent {
    const offset = this.size;
    this.size += bytes.length;
    if (this.held && this.size > HELD_BYTES) {
      this.file.append(this.held.subarray(0, offset));
      this.held = undefined;
    }
    if (this.held) this.held.set(bytes, offset);
    else this.file.append(bytes);
    return { offset, length: bytes.length };
  }

  /** A copy, which comes back short past the end. */
  read({ offset, length }: Extent): Uint8Array {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - offset)));
    if (this.held) bytes.set(this.held.subarray(offset, offset + bytes.length));
    else this.file.read(offset, bytes);
    return bytes;
  }

  close(): void {
    this.file.close();
  }
}
