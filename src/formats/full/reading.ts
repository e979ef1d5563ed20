import type { InputError, Place } from "../../model/errors.js";
import type { MutationProblem } from "../common/mutation-list.js";

/** Hears of each fault that leaves the rest of the file readable. If it returns, the reader goes on. */
export type FaultHandler = (error: InputError) => void;

export const stopAtFault: FaultHandler = (error) => {
  throw error;
};

/** A file being read, text or binary. */
export interface Reading {
  readonly file: string;
  /** Where the reader stands. */
  readonly place: Place;
  readonly fault: FaultHandler;
}

export const remedyForMutation = ({ isOutside }: MutationProblem): string =>
  isOutside
    ? "Correct the record; positions count from 0. Or, if there is no ancestral sequence, convert with a greater --length."
    : "Correct the record.";
