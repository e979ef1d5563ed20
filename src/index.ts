import type * as conversion from "./convert/convert.js";

export type { ConvertOptions } from "./convert/options.js";
export type { Report } from "./convert/save.js";
export { type SlimBlock, type SlimScript, slimBlock, slimScript } from "./convert/script/index.js";
export type { Output } from "./io/destination.js";
export type { Input } from "./io/source.js";
export { InputError, OutputError, SlimbridgeError, UnsupportedError, UsageError } from "./model/errors.js";
export type { Progress } from "./model/job.js";
export type { Change } from "./model/report.js";

// Each function loads its code when first called, so that importing the package costs little.

/** Converts a file of any format to any other. The output appears whole or not at all. */
export const convert: typeof conversion.convert = async (...args) =>
  (await import("./convert/convert.js")).convert(...args);

/** Converts into memory. `options.to` names the format. */
export const convertToBytes: typeof conversion.convertToBytes = async (...args) =>
  (await import("./convert/convert.js")).convertToBytes(...args);
