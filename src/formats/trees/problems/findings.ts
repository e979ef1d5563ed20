import type { Place } from "../../../model/errors.js";
import type { SlimVersion } from "../../../model/header.js";
import type { TableCollection } from "../../../tskit/tables.js";
import type { FileFacts } from "../file-facts.js";

/** One reason why SLiM would refuse a tree sequence, or load it wrongly. */
export interface TreeProblem {
  /** A warning is for a file that loads rightly, but can fail later in the run or in some scripts. */
  severity: "error" | "warning";
  problem: string;
  /** The first of the `count` places. */
  place: Place;
  remedy: string;
  count: number;
}

/** Gathers problems. Those with the same text and file add up. */
export class Findings {
  private readonly entries = new Map<string, TreeProblem>();

  add(severity: TreeProblem["severity"], problem: string, place: Place, remedy: string): void {
    const key = `${place.file} ${problem}`;
    const known = this.entries.get(key);
    if (known) known.count++;
    else this.entries.set(key, { severity, problem, place, remedy, count: 1 });
  }

  get all(): TreeProblem[] {
    return [...this.entries.values()];
  }
}

/** One SLiM file under examination. */
export interface Subject {
  file: string;
  tables: TableCollection;
  facts: FileFacts;
  slim: SlimVersion;
  error(problem: string, item: string, remedy?: string): void;
  warn(problem: string, item: string, remedy?: string): void;
}

export const rewriteRemedy = (slim: SlimVersion): string =>
  `Write it anew with \`slimbridge convert IN OUT.trees --slim ${slim}\`.`;

export const MEND_REMEDY = "Mend the tables with tskit or pyslim.";
