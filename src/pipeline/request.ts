import type { ReadOptions, Region } from "../formats/common/format.js";
import { readText } from "../io/encodings.js";
import { type Input, withSource } from "../io/source.js";
import { OPTIONAL_COLUMNS, type OptionalColumn } from "../model/block.js";
import { type FormatName, type Header, hasCalledAlleles, stacksMutations } from "../model/header.js";
import type { Job } from "../model/job.js";
import type { KeyRecorder } from "./key/recorder.js";
import type { ConvertOptions } from "./options/types.js";
import { byId, parseRegion } from "./options/values.js";
import type { Disorder } from "./sites/record-order.js";

/** Where the data are going, which decides the steps that they need. */
export interface Goal {
  /**
   * - `population`: what SLiM loads. `haplosomes`: complete and phased, as for MS.
   * - `records`: VCF and VCF Zarr, which hold whatever a source does. `variants`: the same, for a program.
   * - `survey`: the file just as it is, for `inspect` and `diff`.
   */
  holds: "population" | "haplosomes" | "records" | "variants" | "survey";
  format?: FormatName | "simulation";
  /** What to do if records that stream turn out to be unsorted. Default: warn. */
  disorder?: Disorder;
}

/** A goal with its options, parsed and with their files of names read. */
export interface Request extends Goal {
  options: Omit<ConvertOptions, "samples"> & { samples?: readonly string[]; keyRecorder?: KeyRecorder };
  region?: Region;
}

/** A name on each line. Where there are further columns, as in a panel file, the first counts. */
async function readNames(file: Input, job: Job): Promise<string[]> {
  const text = await withSource(file, { ...job, onProgress: undefined }, (source) => readText(source.chunks));
  const firstCell = (line: string) => line.trim().split("\t")[0].trim();
  return text.split("\n").flatMap((line) => firstCell(line).replace(/^"(.*)"$/, "$1") || []);
}

export async function makeRequest(goal: Goal, given: ConvertOptions, job: Job): Promise<Request> {
  const samples =
    given.samples && "file" in given.samples ? await readNames(given.samples.file, job) : given.samples;
  const region = given.region === undefined ? undefined : parseRegion(given.region);
  return { ...goal, options: { ...given, samples }, region };
}

const takesRecords = ({ holds }: Goal) => holds !== "population" && holds !== "haplosomes";

/** The text columns that the steps after the selection need, for a target that keeps none. */
export function keptColumns({ options }: Request): OptionalColumn[] {
  const needsInfo = options.ancestral === "info" || options.founders !== undefined;
  return [
    ...(needsInfo ? ["info" as const] : []),
    ...(options.writeKey === undefined ? [] : ["id" as const]),
  ];
}

export function readOptionsOf(request: Request): ReadOptions {
  const { options } = request;
  // With a key, regions and samples go by names that the file does not have.
  const { region } = options.key === undefined ? request : {};
  const { length, ploidy, individuals, positionsFrom, subpopMap, founders } = options;
  return {
    length,
    ploidy,
    individuals,
    positionsFrom,
    subpopMap: subpopMap && byId("subpopMap", "p", subpopMap),
    // A VCF that counts from 0 has the region's first base one place earlier.
    region: region && positionsFrom === 0 ? { ...region, start: Math.max(0, region.start - 1) } : region,
    // A sheet, or the drawing of founders, may be what gives the samples the names that select them.
    samples: (options.sampleSheet ?? founders ?? options.key) === undefined ? options.samples : undefined,
    columns: takesRecords(request) ? OPTIONAL_COLUMNS : ["filter", ...keptColumns(request)],
    oneSitePerBase: options.nucleotides === true || options.reference !== undefined,
    pooled: founders !== undefined,
  };
}

/** What this source needs on its way to this goal. A policy is undefined where it does not apply. */
export function needsOf(source: Header, request: Request) {
  const { options, holds } = request;
  const { format, fromSlim } = source.source;
  const isRecords = source.kind === "records";
  const isCalled = hasCalledAlleles(source);
  // Records whose ploidy `read` has fixed come here once more, from `write`.
  const hasCalls = isRecords || format === "vcf" || format === "vcz";
  const mayLackCalls = hasCalls || (!fromSlim && (format === "trees" || format === "tsz"));
  const wantsBases = options.nucleotides === true || options.reference !== undefined;
  /** Whether the target gets whole haplosomes, for which every policy applies, named or not. */
  const settles =
    !takesRecords(request) || (holds === "records" && (isCalled ? options.slim !== undefined : wantsBases));
  const policy = <T>(applies: boolean, named: T | undefined, usual: T) =>
    applies ? (named ?? (settles ? usual : undefined)) : undefined;
  const isSimulation = request.format === "simulation";
  const nonSnp = policy(
    isCalled && (settles || isSimulation || options.nonSnp === "skip"),
    options.nonSnp,
    "skip",
  );
  const missing = policy(mayLackCalls, options.missing, "impute");
  const unphased = policy(hasCalls, options.unphased, "random");
  const minSampleCallRate = mayLackCalls ? options.minSampleCallRate : undefined;
  const minCallRate = mayLackCalls ? options.minCallRate : undefined;
  const ancestral = options.ancestral === "ref" ? undefined : options.ancestral;
  const { founders, collapse } = options;
  const policies = { nonSnp, missing, unphased, minSampleCallRate, minCallRate, ancestral, founders };
  const resolves = collapse || Object.values(policies).some((value) => value !== undefined);
  const fixesPloidy = isRecords && (settles || missing !== undefined);
  const lacksLength =
    options.length === undefined && source.chromosomes.some(({ length }) => length === undefined);
  const mustSort = request.disorder === "sort" || (resolves && request.disorder !== "retry");
  const trims =
    isCalled && (nonSnp ?? founders ?? (holds === "variants" ? options.nonSnp : undefined)) !== undefined;
  const renumbers = fromSlim && (fixesPloidy || source.source.isJoined === true);
  return {
    settles,
    fixesPloidy,
    renumbers,
    // SLiM's own reader makes a mutation of each record.
    dropsRepeats: hasCalls && holds !== "survey" && (resolves || !isSimulation),
    takesGenealogy: ["trees", "tsz", "simulation"].includes(request.format ?? ""),
    /** Whether a step needs what only the whole file tells. */
    gathers:
      fixesPloidy ||
      renumbers ||
      (settles && lacksLength) ||
      (isRecords && (mustSort || (minCallRate ?? minSampleCallRate ?? founders) !== undefined)),
    trims,
    /** A program's data may yet become a population, so its policies must find each SNP at its true position. */
    trimsSnps: trims || (isCalled && holds === "variants" && resolves),
    /** Whether the records of a position are alleles of one site, which a policy is about to see. */
    reconciles: resolves && !stacksMutations(source),
    // A VCF knows the bases only at its sites.
    addsBases:
      holds === "population"
        ? wantsBases || (source.nucleotideBased && (isRecords || format === "vcf"))
        : holds === "records" && settles && !isCalled,
    ...policies,
  };
}

export type Needs = ReturnType<typeof needsOf>;

function markUsed(uses: Partial<Record<keyof ConvertOptions, unknown>>, job: Job): void {
  for (const [name, isUsed] of Object.entries(uses)) if (isUsed) job.used.add(name);
}

/** Marks the options that this source's reader has a use for. */
export function markReaderOptions(header: Header, job: Job): void {
  const { source, kind, rememberedLeftOut, individuals } = header;
  const isMs = source.format === "ms";
  const isTrees = source.format === "trees" || source.format === "tsz";
  const positionsFrom = isTrees || kind === "records";
  markUsed(
    {
      length: isMs,
      ploidy: isMs,
      subpopMap: isTrees,
      individuals:
        rememberedLeftOut || individuals.some(({ rememberedFrom }) => rememberedFrom !== undefined),
      positionsFrom,
    },
    job,
  );
}

/** Marks the options that the needed steps have a use for. Those that depend on the data are marked by their step. */
export function markStepOptions(source: Header, needs: Needs, job: Job): void {
  const { nonSnp, missing, unphased, minCallRate, minSampleCallRate, founders } = needs;
  const passOnly = source.kind === "records" || ["vcf", "vcz"].includes(source.source.format);
  markUsed(
    {
      region: true,
      chromosomeNames: true,
      collapse: true,
      ancestral: true,
      founders,
      passOnly,
      nonSnp,
      missing,
      unphased,
    },
    job,
  );
  // Founders have missing calls only if they come from pools.
  if (founders === undefined && (minCallRate ?? minSampleCallRate) !== undefined)
    markUsed({ minCallRate: true, minSampleCallRate: true }, job);
}
