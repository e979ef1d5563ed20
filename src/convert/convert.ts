import { replicatesOf } from "../formats/read.js";
import { concatBytes } from "../io/chunks.js";
import { checkDistinct, type Output } from "../io/destination.js";
import { type Input, type Source, withSource } from "../io/source.js";
import type { Dataset } from "../model/dataset.js";
import { UsageError } from "../model/errors.js";
import type { Job } from "../model/job.js";
import { loadReplicate, withReplicate } from "./load.js";
import type { ConvertOptions } from "./options.js";
import { repackIfPlain } from "./repack.js";
import {
  checkTarget,
  inputFiles,
  type Open,
  type Report,
  reporting,
  sideFiles,
  type WrittenOutput,
  writeDataset,
} from "./save.js";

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
    await checkDistinct([source.path, ...inputFiles(options)], [numbered(pattern), ...sideFiles(own)]);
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
    const { format } = checkTarget(output, options);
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
    await checkDistinct([input, ...inputFiles(options)], [output, ...sideFiles(options)]);
    return withSource(input, job, async (source) => {
      if (await repackIfPlain(source, format, () => open(output), options, job)) {
        return [{ name: typeof output === "string" ? output : "output", format }];
      }
      const write = (dataset: Dataset) => writeDataset(dataset, output, options, open, job);
      return [await withReplicate(source, { ...options, replicate }, job, write)];
    });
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
