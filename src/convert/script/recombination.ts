import { formatTable } from "../../io/delimited.js";
import type { Input } from "../../io/source.js";
import type { SlimChromosome } from "../../model/dataset.js";
import type { Job } from "../../model/job.js";
import { type RecombinationRates, readGeneticMap, recombinationRates } from "../genetic-map/index.js";
import { eidosPath, eidosVector } from "./eidos.js";

export interface MapFacts {
  recombinationMap?: Input;
  /** Saves a long map as CSV and gives the path by which the script finds it. Without this it is embedded. */
  saveRates?: (table: string) => Promise<string>;
}

/** Lines for initialize(): those that come once, and one call for each chromosome. */
export interface RecombinationCode {
  preamble: string[];
  calls: string[];
}

const MAX_EMBEDDED_RATES = 24;

/** A placeholder for mutation and recombination, lowered where it would give a gamete over 100 events. */
export const placeholderRate = (length: number): number =>
  Math.min(1e-8, Number((100 / length).toPrecision(1)));

const recombines = ({ type }: SlimChromosome) => ["A", "H", "X", "Z"].includes(type);

function uniformCall(chromosome: SlimChromosome, hasMap: boolean, job: Job): string {
  const rate = recombines(chromosome) ? placeholderRate(chromosome.length) : 0;
  if (hasMap && rate > 0) {
    const message = `chromosomes that the map lacks recombine at ${rate} a base in the script`;
    job.report.note(
      { kind: "assumed", code: "map-lacks-chromosome", message, flag: "--recombination-map" },
      1,
      {
        item: chromosome.name,
      },
    );
  }
  return `initializeRecombinationRate(${rate});`;
}

function embeddedCall({ rates, ends }: RecombinationRates): string {
  return `rates = ${eidosVector(rates)};\nends = ${eidosVector(ends)};\ninitializeRecombinationRate(rates, ends);`;
}

const tableCall = ({ id }: SlimChromosome) =>
  `rows = map.subset(map.getValue("chromosome") == ${id});\n` +
  'initializeRecombinationRate(rows.getValue("rate"), rows.getValue("end"));';

function ratesTable(
  chromosomes: readonly SlimChromosome[],
  maps: (RecombinationRates | undefined)[],
): string {
  const parts = maps.map((map, c) =>
    map ? formatTable(map.ends.map((end, i) => [chromosomes[c].id, end, map.rates[i]])) : "",
  );
  return formatTable([["chromosome", "end", "rate"]]) + parts.join("");
}

export async function recombinationCode(
  chromosomes: readonly SlimChromosome[],
  { recombinationMap, saveRates }: MapFacts,
  job: Job,
): Promise<RecombinationCode> {
  const hasMap = recombinationMap !== undefined;
  const maps = hasMap
    ? recombinationRates(await readGeneticMap(recombinationMap, job), chromosomes, job)
    : [];
  const isLong = maps.reduce((sum, map) => sum + (map?.rates.length ?? 0), 0) > MAX_EMBEDDED_RATES;
  const path = isLong ? await saveRates?.(ratesTable(chromosomes, maps)) : undefined;
  const calls = chromosomes.map((chromosome, c) => {
    const map = maps[c];
    if (!map) return uniformCall(chromosome, hasMap, job);
    return path ? tableCall(chromosome) : embeddedCall(map);
  });
  return { preamble: path ? [`map = readCSV(${eidosPath(path)}, colTypes="iif");`] : [], calls };
}
