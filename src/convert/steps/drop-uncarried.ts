import { hasBits } from "../../model/bits.js";
import { carriersOf, takeBlockMutations, takeSites } from "../../model/block.js";
import { type Dataset, mapBlocks } from "../../model/dataset.js";
import type { Header } from "../../model/header.js";
import type { Job } from "../../model/job.js";
import { indices } from "./filter.js";

/** Leaves out the mutations that nobody carries, as SLiM's files do, and the sites left without any. */
export function dropUncarried<H extends Header>(dataset: Dataset<H>, job: Job): Dataset<H> {
  return mapBlocks(dataset, (block) => {
    const { mutations, sites, chromosome } = block;
    const isCarried = indices(mutations.count).map((m) => hasBits(carriersOf(block, m)));
    const kept = indices(mutations.count).filter((m) => isCarried[m]);
    const first = mutations.position[isCarried.indexOf(false)] + (chromosome.origin ?? 0);
    job.report.note(
      { kind: "dropped", code: "uncarried", message: "alleles that no sample carries were left out" },
      mutations.count - kept.length,
      { item: `${chromosome.name}:${first + 1}` },
    );
    if (kept.length === 0) return undefined;
    if (!sites) return kept.length === mutations.count ? block : takeBlockMutations(block, kept);
    const { firstMutation } = sites;
    const keptSites = indices(sites.count).filter((s) =>
      isCarried.slice(firstMutation[s], firstMutation[s + 1]).includes(true),
    );
    const isWhole = kept.length === mutations.count && keptSites.length === sites.count;
    return isWhole ? block : takeSites(block, sites, keptSites, (m) => isCarried[m]);
  });
}
