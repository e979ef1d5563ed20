import { TreeGenealogy } from "../../formats/trees/genealogy.js";
import { isFixed } from "../../formats/trees/nucleotide-stacks.js";
import { populationRows } from "../../formats/trees/populations.js";
import { decodeIndividual, nodeId } from "../../formats/trees/records.js";
import { SiteReader } from "../../formats/trees/site-reader.js";
import { BlockFacts, hasGenealogy } from "../../formats/trees/write/block-facts.js";
import { genealogyTables } from "../../formats/trees/write/genealogy-tables.js";
import type { SlimChromosome } from "../../model/dataset.js";
import type { Job } from "../../model/job.js";
import { GenotypeDecoder } from "../../tskit/genotypes.js";
import type { TableCollection } from "../../tskit/tables.js";
import type { Chromosome } from "../genetics/chromosome.js";
import { PEDIGREE_SIZE } from "../population/roster.js";
import type { Species } from "../species.js";
import type { PopulationFile } from "./population-file.js";

export type LoadedGenealogy = ReturnType<typeof genealogyTables>;

/** The file's genealogy in SLiM's form, whichever program made it, or undefined if it has none. */
export function readGenealogy(
  { header, blocks, mutationType }: PopulationFile,
  job: Job,
): LoadedGenealogy | undefined {
  if (header.individuals.length === 0 || !hasGenealogy(header)) return undefined;
  const facts = new BlockFacts(header);
  for (const block of blocks) facts.absorb(block);
  return genealogyTables(header, facts, { slim: 5, mutationType }, job);
}

function lastMutationId({ mutations }: TableCollection): bigint {
  let last = -1n;
  for (let row = 0; row < mutations.length; row++)
    for (const id of mutations.derivedState.text(row).split(","))
      if (id && BigInt(id) > last) last = BigInt(id);
  return last;
}

/** Takes the tables' pedigree ids, and keeps new ids of every kind clear of all that the ancestors have. */
export function adoptIds(species: Species, { tables, firstNodes }: LoadedGenealogy): void {
  const { community, roster } = species;
  const [{ nodes, individuals }] = tables;
  const reserve = (id: bigint) => {
    community.nextPedigreeId = Math.max(community.nextPedigreeId, Number(id) + 1);
  };
  for (let node = 0; node < nodes.length; node++)
    if (nodes.metadata.lengthOf(node) > 0) reserve(nodeId(nodes.metadata.get(node)) / 2n);
  for (let row = 0; row < individuals.length; row++)
    reserve(decodeIndividual(individuals.metadata.get(row)).pedigreeId);
  for (const [i, slot] of roster.living().entries())
    roster.pedigree[PEDIGREE_SIZE * slot] = Number(nodeId(nodes.metadata.get(firstNodes[i])) / 2n);
  for (const last of tables.map(lastMutationId))
    if (last >= community.nextMutationId) community.nextMutationId = last + 1n;
  for (const [id, row] of populationRows(tables[0]).entries()) if (row) species.usedSubpopIds.add(id);
}

/** A fixed base is already in the ancestral sequence, so the blocks leave its mutation out; the stacks have it. */
export function recoverFixedBases(chromosome: Chromosome, saved: SlimChromosome, file: PopulationFile): void {
  const { genealogy, present } = saved;
  if (!(genealogy instanceof TreeGenealogy)) return;
  const { header, blocks } = file;
  const loaded = new Set(blocks.flatMap(({ mutations }) => [...mutations.id]));
  const reader = new SiteReader(genealogy);
  const decoder = new GenotypeDecoder(
    genealogy.tables,
    Int32Array.from(header.individuals.flatMap(({ nodes }) => nodes ?? [])),
  );
  const types = new Map(chromosome.species.mutationTypes.map((type) => [type.id, type]));
  for (const [site, position] of genealogy.tables.sites.position.entries()) {
    const missing = reader.read(site).filter(({ id }) => !loaded.has(id));
    if (missing.length === 0) continue;
    const stateRows = decoder.decode(reader.states);
    for (const variant of missing) {
      const type = variant.record && types.get(variant.record.type);
      if (variant.record && type && isFixed(variant, stateRows, present))
        chromosome.registry.addSubstitution({ ...variant.record, type, position }, header.tick);
    }
  }
}
