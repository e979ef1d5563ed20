import { access, constants } from "node:fs/promises";
import { dirname } from "node:path";
import { exists } from "./files.js";
import { writing } from "./system-errors.js";

/** Fails now if a file could not be written later, so that a long run is not lost to a mistyped folder. */
export async function checkWritable(path: string): Promise<void> {
  await writing(path, async () => access((await exists(path)) ? path : dirname(path), constants.W_OK));
}
