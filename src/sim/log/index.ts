export type { LogValue } from "./field.js";
export type { ColumnOptions, LogFile, LogFileOptions } from "./log-file.js";
export type { LogTargetOptions } from "./log-target.js";
