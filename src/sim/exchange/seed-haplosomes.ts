import type { Input } from "../../io/source.js";
import { countBits } from "../../model/bits.js";
import { InputError } from "../../model/errors.js";
import { NO_ID } from "../../model/mutations.js";
import { loadCalls } from "../../pipeline/load.js";
import type { InputOptions, OutputOptions } from "../../pipeline/options/types.js";
import { checkOptions, sum } from "../common/checks.js";
import type { SpeciesEngine } from "../engine/species.js";
import type { ChromosomeState } from "../state/chromosome.js";
import type { MutationRules } from "../state/mutation.js";
import { type Incoming, installMutations } from "./install-mutations.js";
import { runLoad } from "./job.js";
import { SeedReader } from "./seed-reader.js";

/** As in `convert`. Without `missing` or `nonSnp`, a file that needs the policy is refused, as SLiM refuses it. */
export type SeedOptions = Pick<InputOptions, "replicate" | "region" | "samples" | "passOnly" | "ancestral"> &
  Pick<OutputOptions, "missing" | "unphased" | "nonSnp">;

const OPTIONS = ["replicate", "region", "samples", "passOnly", "ancestral", "missing", "unphased", "nonSnp"];

/** A file's ids are used only while no id has been, since otherwise they could clash. */
function settleIds({ community }: SpeciesEngine, incoming: readonly Incoming[], file: string): void {
  const stated = incoming.map(({ facts }) => facts.id).filter((id) => id !== NO_ID);
  const keepsIds = community.nextMutationId[0] === 0n;
  if (keepsIds && new Set(stated).size < stated.length)
    throw new InputError("two mutations have the same MID", {
      place: { file },
      remedy: "Correct or remove the MID fields.",
    });
  const message = "MID values were ignored, since this simulation has already used mutation ids";
  if (!keepsIds)
    community.report.note({ kind: "warning", code: "mutation-ids-ignored", message }, stated.length);
  let next = keepsIds
    ? stated.reduce((above, id) => (id < above ? above : id + 1n), 0n)
    : community.nextMutationId[0];
  for (const { facts } of incoming) if (!keepsIds || facts.id === NO_ID) facts.id = next++;
}

export async function seedHaplosomes(
  species: SpeciesEngine,
  method: "readFromVCF" | "readFromMS",
  groups: ReadonlyMap<ChromosomeState, Int32Array>,
  input: Input,
  type: MutationRules | undefined,
  options: SeedOptions,
): Promise<[chromosome: ChromosomeState, added: number[]][]> {
  const format = method === "readFromMS" ? "ms" : "vcf";
  checkOptions(method, options, format === "ms" ? ["replicate"] : OPTIONS);
  const reading = { ...options, length: [...groups.keys()][0].length, ploidy: 1 as const };
  const reader = await runLoad(species.community, options, async (job) => {
    const calls = await loadCalls(input, reading, job, ({ source: { file, format: found } }) => {
      if (found === format || (format === "vcf" && found === "vcz")) return { length: undefined };
      throw new InputError(`${method} cannot read a file in the format ${found}`, {
        place: { file },
        remedy: "Use readFromPopulationFile, which reads every format.",
      });
    });
    const seeds = new SeedReader(
      species,
      calls.header,
      groups,
      type,
      options.nonSnp !== undefined,
      job.report,
    );
    for await (const block of calls.blocks) seeds.take(block);
    return seeds;
  });
  settleIds(species, [...reader.incoming.values()].flat(), reader.file);
  return [...reader.incoming].map(([chromosome, incoming]) => {
    const haplosomes = groups.get(chromosome) ?? new Int32Array(0);
    const copies = sum(incoming.map(({ carriers }) => countBits(carriers)));
    const rows = installMutations(chromosome, haplosomes, incoming, (n) => incoming[n].carriers, copies);
    species.recorder?.recordSeeding(chromosome, haplosomes, rows);
    return [chromosome, rows];
  });
}
