import { UnsupportedError } from "../../../model/errors.js";
import type { ChangeReport } from "../../../model/report.js";
import { NODE_IS_SAMPLE, type TableCollection } from "../../../tskit/tables.js";
import { nodesByIndividual, type Sampled } from "./living.js";

/** Samples without individuals pair up, as the rows of MS do, unless that is plainly wrong. */
function groupLoose(
  { nodes: { population, time } }: TableCollection,
  loose: number[],
  ploidy: 1 | 2 | undefined,
  report: ChangeReport,
): number[][] {
  const fits = (node: number, i: number) =>
    population[node] === population[loose[i ^ 1]] && time[node] === time[loose[i ^ 1]];
  const size = ploidy ?? (loose.every(fits) ? 2 : 1);
  if (ploidy === undefined) {
    const message = `samples belong to no individual, and were taken ${size === 2 ? "in pairs as diploids" : "as haploids"}`;
    report.note({ kind: "assumed", code: "trees-ploidy", message, flag: "--ploidy" }, loose.length);
  } else if (loose.length % size !== 0) {
    throw new UnsupportedError(`${loose.length} samples without individuals cannot be paired`, {
      remedy: "Use --ploidy 1.",
    });
  }
  return Array.from({ length: loose.length / size }, (_, i) => loose.slice(i * size, (i + 1) * size));
}

function placesOf(
  { individuals: { location } }: TableCollection,
  rows: readonly number[],
): number[][] | undefined {
  const places = rows.map((row) => (row < 0 ? [] : [...location.get(row)]));
  const dimensions = places[0]?.length ?? 0;
  const isSound = (place: number[]) => place.length === dimensions && place.every(Number.isFinite);
  return dimensions >= 1 && dimensions <= 3 && places.every(isSound) ? places : undefined;
}

/** The sampled individuals of a file that SLiM did not make, in the order and with the names of tskit's VCF. */
export function sampledIndividuals(
  tables: TableCollection,
  ploidy: 1 | 2 | undefined,
  report: ChangeReport,
): Sampled[] {
  const { flags, population, time } = tables.nodes;
  const byRow = nodesByIndividual(tables, (node) => (flags[node] & NODE_IS_SAMPLE) !== 0);
  const owned = [...byRow].filter(([row]) => row >= 0).sort(([a], [b]) => a - b);
  const loose = groupLoose(tables, byRow.get(-1) ?? [], ploidy, report);
  const groups = [...owned, ...loose.map((nodes): [number, number[]] => [-1, nodes])];
  const places = placesOf(
    tables,
    groups.map(([row]) => row),
  );
  let nextNumber = owned.length > 0 ? tables.individuals.length : 0;
  const youngest = groups.reduce((least, [, [node]]) => Math.min(least, time[node]), Infinity);
  const message =
    "individuals were sampled further in the past than others, and are treated as alive with them";
  report.note(
    { kind: "assumed", code: "trees-ancient", message, flag: "--samples" },
    groups.filter(([, [node]]) => time[node] > youngest).length,
  );
  return groups.map(([row, nodes], i) => {
    if (nodes.length > 2) {
      throw new UnsupportedError(
        `this individual's ploidy is ${nodes.length}, and only 1 and 2 are supported`,
        {
          place: { item: `individuals row ${row}` },
          remedy: "Clear the nodes' individual column with tskit, so that the samples stand alone.",
        },
      );
    }
    const [first, second = -1] = nodes;
    return {
      name: `tsk_${row < 0 ? nextNumber++ : row}`,
      ...(population[first] >= 0 && { subpopulation: population[first] }),
      ...(places && { place: places[i] }),
      nodes: [first, second],
    };
  });
}
