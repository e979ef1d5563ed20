import { viewOf } from "../../io/chunks.js";
import { decodeText } from "../../io/encodings.js";
import type { RandomAccess } from "../../io/files.js";
import { damaged } from "./store.js";

// The layouts are those of PKWARE's APPNOTE, sections 4.3.7 to 4.3.16 and 4.5.3.
export const SIGNATURES = {
  local: 0x04034b50,
  entry: 0x02014b50,
  end: 0x06054b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
};
export const IN_ZIP64_FIELD = 0xffffffff;

export interface ZipEntry {
  isEncrypted: boolean;
  method: number;
  crc: number;
  size: number;
  storedSize: number;
  /** Of its local header. */
  offset: number;
}

const getUint64 = (view: DataView, at: number) => Number(view.getBigUint64(at, true));

/** The offset and length of the directory, from the record that ends the file. */
async function locate(file: RandomAccess): Promise<[offset: number, length: number] | undefined> {
  const tail = viewOf(await file.read(Math.max(0, file.size - 2 ** 16 - 64), 2 ** 16 + 64));
  let at = tail.byteLength - 22;
  while (at >= 0 && tail.getUint32(at, true) !== SIGNATURES.end) at--;
  if (at < 0) return undefined;
  if (at < 20 || tail.getUint32(at - 20, true) !== SIGNATURES.locator64)
    return [tail.getUint32(at + 16, true), tail.getUint32(at + 12, true)];
  const end = viewOf(await file.read(getUint64(tail, at - 12), 56));
  const isSound = end.byteLength === 56 && end.getUint32(0, true) === SIGNATURES.end64;
  return isSound ? [getUint64(end, 48), getUint64(end, 40)] : undefined;
}

function widen(entry: ZipEntry, extra: DataView): void {
  for (let at = 0; at + 4 <= extra.byteLength; at += 4 + extra.getUint16(at + 2, true)) {
    if (extra.getUint16(at, true) !== 1) continue;
    let next = at + 4;
    for (const field of ["size", "storedSize", "offset"] as const) {
      if (entry[field] !== IN_ZIP64_FIELD || next + 8 > extra.byteLength) continue;
      entry[field] = getUint64(extra, next);
      next += 8;
    }
  }
}

/** A zip's entries by name. Of several with one name the last counts, as tszip needs. */
export async function readZipDirectory(file: RandomAccess, name: string): Promise<Map<string, ZipEntry>> {
  const location = await locate(file);
  if (!location) throw damaged(name, undefined, "the zip lacks its closing directory, so it seems truncated");
  const bytes = await file.read(...location);
  const view = viewOf(bytes);
  const entries = new Map<string, ZipEntry>();
  const fault = () => damaged(name, undefined, "the directory of the zip is damaged");
  if (bytes.length !== location[1]) throw fault();
  for (let at = 0; at < bytes.length; ) {
    if (at + 46 > bytes.length || view.getUint32(at, true) !== SIGNATURES.entry) throw fault();
    const nameEnd = at + 46 + view.getUint16(at + 28, true);
    const extraEnd = nameEnd + view.getUint16(at + 30, true);
    const entry = {
      isEncrypted: (view.getUint16(at + 8, true) & 1) === 1,
      method: view.getUint16(at + 10, true),
      crc: view.getUint32(at + 16, true),
      storedSize: view.getUint32(at + 20, true),
      size: view.getUint32(at + 24, true),
      offset: view.getUint32(at + 42, true),
    };
    widen(entry, viewOf(bytes.subarray(nameEnd, extraEnd)));
    entries.set(decodeText(bytes.subarray(at + 46, nameEnd)).replaceAll("\\", "/"), entry);
    at = extraEnd + view.getUint16(at + 32, true);
    if (at > bytes.length) throw fault();
  }
  return entries;
}
