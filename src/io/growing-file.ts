import { appendFileSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { asOutputError } from "./system-errors.js";

/**
 * A text file that is added to during a long run. It is written in place and never held open, so that it can be
 * read meanwhile and outlasts a crash. Compressed, each addition is a gzip member of its own.
 */
export class GrowingFile {
  private readonly fullPath: string;

  constructor(
    readonly path: string,
    private readonly compress: boolean,
  ) {
    this.fullPath = resolve(path);
  }

  replace(text: string): void {
    this.write(writeFileSync, text);
  }

  append(text: string): void {
    this.write(appendFileSync, text);
  }

  private write(how: (path: string, data: string | Uint8Array) => void, text: string): void {
    try {
      how(this.fullPath, this.compress ? gzipSync(text) : text);
    } catch (error) {
      throw asOutputError(error, this.path);
    }
  }
}
