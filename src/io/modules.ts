import { stat } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { reading } from "./system-errors.js";

/** The URL by which to import the user's module, and by which stack traces name it. */
export async function moduleUrl(path: string): Promise<string> {
  await reading(path, () => stat(path));
  return pathToFileURL(path).href;
}
