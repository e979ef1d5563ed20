import { bytesOf } from "../../io/chunks.js";
import { exists, joinPath, listFolder, openRandomAccess, readIfThere } from "../../io/files.js";
import { InputError, quote } from "../../model/errors.js";

/** A part of a value. A negative offset counts from its end. */
export interface Part {
  offset: number;
  length: number;
}

/** Keys, with `/` between their parts, and their bytes. */
export interface Store {
  /** For messages. */
  name: string;
  /** The bytes that it takes up, where that is known. */
  size?: number;
  has(key: string): Promise<boolean>;
  /** Undefined if the key is absent. A part that runs past the end comes back short. */
  get(key: string, part?: Part): Promise<Uint8Array | undefined>;
  /** The names at the top, sorted. */
  list(): Promise<string[]>;
}

export const COPY_AGAIN = "Copy or download it again, or write it anew.";

export const damaged = (file: string, item: string | undefined, problem: string, cause?: unknown) =>
  new InputError(problem, { place: { file, item }, remedy: COPY_AGAIN, cause });

export const startOf = ({ offset }: Part, size: number): number =>
  offset < 0 ? Math.max(0, size + offset) : offset;

export function folderStore(root: string): Store {
  const pathOf = (key: string) => {
    if (!key.split(/[/\\]/).includes("..")) return joinPath(root, key);
    throw damaged(root, undefined, `the name ${quote(key)} points outside the store`);
  };
  const getPart = async (path: string, part: Part) => {
    const file = await openRandomAccess(path).catch((error) =>
      error.cause?.code === "ENOENT" ? undefined : Promise.reject(error),
    );
    return file?.read(startOf(part, file.size), part.length).finally(() => file.close());
  };
  return {
    name: root,
    has: async (key) => exists(pathOf(key)),
    async get(key, part) {
      const bytes = await (part ? getPart(pathOf(key), part) : readIfThere(pathOf(key)));
      // Not a Buffer, whose `slice` shares its bytes.
      return bytes && bytesOf(bytes);
    },
    list: () => listFolder(root),
  };
}
