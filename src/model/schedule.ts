import { quote, UsageError } from "./errors.js";

/** When a block of a script runs, and for whom. With neither `start` nor `end`, it runs in every tick. */
export interface Schedule {
  /** The species of a multispecies model, such as `fox`. */
  species?: string;
  /** SLiM's name for the block, such as `s1`. */
  id?: string;
  /** Alone, it is the only tick. */
  start?: number;
  /** Inclusive. `..` is the last tick that any block names. Alone, it runs from tick 1. */
  end?: number | "..";
}

export const MAX_TICK = 1e9;

function refuse(what: string, found: unknown, remedy: string): never {
  const shown = typeof found === "string" ? quote(found) : String(found);
  throw new UsageError(`a block's ${what} cannot be ${shown}`, { remedy });
}

const matches = (pattern: RegExp, value: unknown) => typeof value === "string" && pattern.test(value);
const isTick = (value: number) => Number.isInteger(value) && value >= 1 && value <= MAX_TICK;

export function checkSchedule({ species, id, start, end }: Schedule): void {
  if (species !== undefined && !matches(/^[A-Za-z_]\w*$/, species))
    refuse("species", species, "Use letters, digits and underscores, and no digit first.");
  if (id !== undefined && !matches(/^s(0|[1-9]\d{0,8})$/, id))
    refuse("id", id, 'Use "s" and a number, such as "s1".');
  if (start !== undefined && !isTick(start))
    refuse("start", start, `Use a whole number from 1 to ${MAX_TICK}.`);
  if (end === undefined || end === "..") return;
  if (!isTick(end) || end < (start ?? 1))
    refuse("end", end, `Use ".." or a whole number from ${start ?? 1} to ${MAX_TICK}.`);
}

/** The last tick that any of the schedules names, or undefined if none names one. */
export function lastTickOf(schedules: readonly Schedule[]): number | undefined {
  const named = schedules.map(({ start, end }) => (typeof end === "number" ? end : (start ?? 0)));
  return named.reduce((last, tick) => Math.max(last, tick), 0) || undefined;
}

/** The first and last tick in which a block runs, where `..` stands for `lastTick`. */
export function tickRange({ start, end }: Schedule, lastTick = MAX_TICK): [first: number, last: number] {
  return [start ?? 1, end === ".." ? lastTick : (end ?? start ?? MAX_TICK)];
}
