import { open, readdir, readFile, stat } from "node:fs/promises";
import { reading, systemCode } from "./system-errors.js";

export { basename, extname, join as joinPath } from "node:path";

export const listFolder = async (path: string): Promise<string[]> =>
  (await reading(path, () => readdir(path))).sort();

export const exists = (path: string): Promise<boolean> =>
  stat(path).then(
    () => true,
    () => false,
  );

/** False for a stream, a named pipe or a device. */
export async function canOpenTwice(thing: unknown): Promise<boolean> {
  if (typeof thing !== "string") return thing === undefined || thing instanceof Uint8Array;
  const status = await stat(thing).catch(() => undefined);
  return !status || status.isFile() || status.isDirectory();
}

/** A whole file as it is on disk, or undefined if there is none. */
export const readIfThere = (path: string): Promise<Uint8Array | undefined> =>
  reading(path, () =>
    readFile(path).catch((error) => (systemCode(error) === "ENOENT" ? undefined : Promise.reject(error))),
  );

/** Bytes that can be read from anywhere. A read past the end comes back short. */
export interface RandomAccess {
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
  close(): Promise<void>;
}

export async function openRandomAccess(path: string): Promise<RandomAccess> {
  const handle = await reading(path, () => open(path));
  const { size } = await handle.stat();
  const read = async (offset: number, length: number) => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    let at = 0;
    for (let count = 1; at < bytes.length && count > 0; at += count) {
      count = (await handle.read(bytes, at, Math.min(bytes.length - at, 2 ** 30), offset + at)).bytesRead;
    }
    return bytes.subarray(0, at);
  };
  return {
    size,
    read: (offset, length) => reading(path, () => read(offset, length)),
    close: () => handle.close(),
  };
}
