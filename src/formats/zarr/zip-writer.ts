import { Zip, ZipPassThrough } from "fflate";
import { ByteWriter, type Sink } from "../../io/byte-writer.js";

/** Fixed, so that the same data gives the same bytes. Zips keep local time. */
const MODIFIED = new Date(2000, 0, 1);

/** Streams a zip whose entries are stored as they are: chunks are compressed already. */
export class ZipWriter {
  private readonly out: ByteWriter;
  private readonly zip = new Zip((error, bytes) => {
    if (error) throw error;
    this.out.put(bytes);
  });

  constructor(sink: Sink) {
    this.out = new ByteWriter(sink);
  }

  async put(name: string, bytes: Uint8Array): Promise<void> {
    const entry = new ZipPassThrough(name);
    entry.mtime = MODIFIED;
    this.zip.add(entry);
    entry.push(bytes, true);
    if (this.out.isFull) await this.out.flush();
  }

  async finish(): Promise<void> {
    this.zip.end();
    await this.out.finish();
  }
}
