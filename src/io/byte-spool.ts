import type { Sink } from "./byte-writer.js";
import { CHUNK_BYTES } from "./chunks.js";
import { SpillFile } from "./spill-file.js";

const HELD_BYTES = 16 * 2 ** 20;

/** Holds output that must wait for something that goes before it, on disk once it is large. Close it after use. */
export class ByteSpool implements Sink {
  private readonly held: Uint8Array[] = [];
  private heldBytes = 0;
  private readonly file = new SpillFile();

  async write(bytes: Uint8Array): Promise<void> {
    if (this.heldBytes >= HELD_BYTES) {
      this.file.append(bytes);
      return;
    }
    this.held.push(new Uint8Array(bytes));
    this.heldBytes += bytes.length;
  }

  async copyTo(sink: Sink): Promise<void> {
    for (const bytes of this.held) await sink.write(bytes);
    const buffer = new Uint8Array(Math.min(CHUNK_BYTES, this.file.size));
    for (let offset = 0; offset < this.file.size; offset += CHUNK_BYTES) {
      const part = buffer.subarray(0, Math.min(CHUNK_BYTES, this.file.size - offset));
      this.file.read(offset, part);
      await sink.write(part);
    }
  }

  close(): void {
    this.file.close();
  }
}
