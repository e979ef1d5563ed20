import { replicatesOf } from "../formats/read.js";
import { concatBytes } from "../io/chunks.js";
import { checkDistinct, type Output } from "../io/destination.js";
import { type Input, type Source, withSource } from "../io/source.js";
import { UsageError } from "../model/errors.js";
import type { Job } from "../model/job.js";
import { loadReplicate, withReplicate } from "./load.js";
import type { ConvertOptions } from "./options.js";
import {
  checkTarget,
  type Open,
  type Report,
  reporting,
  sideFiles,
  type WrittenOutput,
  writeDataset,
} from "./save.js";

const inputsOf = (
  input: Input,
  { samples, sampleSheet, reference, recombinationMap, ancestral }: ConvertOptions,
) => [
  input,
  samples && "file" in samples ? samples.file : undefined,
  sampleSheet,
  reference,
  recombinationMap,
  ancestral === "ref" || ancestral === "info" ? undefined : ancestral,
];

async function convertEach(source: Source, pattern: string, options: ConvertOptions, open: Open, job: Job) {
  const written: WrittenOutput[] = [];
  for await (const read of replicatesOf(source, job)) {
    const numbered = <T extends string | undefined>(path: T) =>
      path?.replaceAll("{n}", String(written.length + 1)) as T;
    const own = {
      ...options,
      script: numbered(options.script),
      writeSampleSheet: numbered(options.writeSampleSheet),
    };
    await checkDistinct(inputsOf(source.name, options), [numbered(pattern), ...sideFiles(own)]);
    // Thousands of replicates must not hold a file open each.
    const opened: ReturnType<Open>[] = [];
    const openAndTrack: Open = (output) => opened[opened.push(open(output)) - 1];
    written.push(
      await writeDataset(await loadReplicate(read, own, job), numbered(pattern), own, openAndTrack, job),
    );
    for (const destination of opened) await destination.close();
    for (const cleanup of job.cleanups.splice(0)) await cleanup();
  }
  return written;
}

export function convert(input: Input, output: Output, options: ConvertOptions = {}): Promise<Report> {
  return reporting(options, async (open, job) => {
    const { replicate, script, writeSampleSheet } = options;
    checkTarget(output, options);
    if (replicate === "all") {
      if (
        typeof output !== "string" ||
        ![output, script, writeSampleSheet].every((path) => path?.includes("{n}") ?? true)
      ) {
        throw new UsageError("--replicate all needs {n} in the name of each output", {
          remedy: "Name it like run{n}.vcf.",
        });
      }
      return withSource(input, job, (source) => convertEach(source, output, options, open, job));
    }
    await checkDistinct(inputsOf(input, options), [output, ...sideFiles(options)]);
    return withSource(input, job, async (source) => [
      await withReplicate(source, { ...options, replicate }, job, (dataset) =>
        writeDataset(dataset, output, options, open, job),
      ),
    ]);
  });
}

export async function convertToBytes(
  input: Input,
  options: ConvertOptions & Required<Pick<ConvertOptions, "to">>,
) {
  const parts: Uint8Array[] = [];
  const collector = {
    write(bytes: Uint8Array, done: () => void) {
      parts.push(bytes);
      done();
    },
  };
  const report = await convert(input, collector, options);
  return { bytes: concatBytes(parts), report };
}
