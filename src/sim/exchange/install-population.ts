import { getBit } from "../../model/bits.js";
import { carriersOf } from "../../model/block.js";
import type { SlimChromosome, SlimHeader, SlimIndividual } from "../../model/dataset.js";
import type { Subpopulation as SavedSubpopulation } from "../../model/header.js";
import type { Job } from "../../model/job.js";
import { UNSET_TAG } from "../../model/mutations.js";
import type { Chromosome } from "../genetics/chromosome.js";
import { EMPTY_GENOME, NULL_GENOME } from "../genome/genome-store.js";
import { createFounder, enrol } from "../population/founding.js";
import { PEDIGREE_SIZE } from "../population/roster.js";
import type { Subpopulation } from "../population/subpopulation.js";
import { checkRecordable } from "../recording/recorder.js";
import type { Species } from "../species.js";
import { boundsFor, checkPopulation } from "./check-population.js";
import { adoptIds, readGenealogy, recoverFixedBases } from "./genealogy-in.js";
import { factsAt, installMutations } from "./install-mutations.js";
import type { PopulationFile } from "./population-file.js";

function createIndividual(species: Species, saved: SlimIndividual): number {
  const { roster, community } = species;
  const slot = createFounder(species, saved.subpopulation, Number(saved.sex === "M"));
  roster.age[slot] = saved.age ?? 0;
  roster.migrant[slot] = Number(saved.migrant === true);
  roster.place.set(saved.place?.slice(0, species.dimensions) ?? [], 3 * slot);
  if (species.tracksPedigrees && saved.pedigreeId !== undefined) {
    roster.pedigree.set([saved.pedigreeId, ...(saved.parentIds ?? [])].map(Number), PEDIGREE_SIZE * slot);
    community.nextPedigreeId = Math.max(community.nextPedigreeId, Number(saved.pedigreeId) + 1);
  }
  // SLiM's labels say where an individual is, which may change.
  if (saved.name !== undefined && !/^(p\d+:)?i\d+$/.test(saved.name)) roster.view(slot).name = saved.name;
  if (saved.tags) roster.view(slot).savedTags = saved.tags;
  return slot;
}

function restoreSettings(subpop: Subpopulation, saved: SavedSubpopulation): void {
  const { species, plan } = subpop;
  subpop.ownName = saved.name;
  subpop.description = saved.description ?? "";
  subpop.rawTag = saved.tag === UNSET_TAG ? undefined : saved.tag;
  if (saved.bounds && species.dimensions > 0) subpop.setSpatialBounds(boundsFor(species, saved.bounds));
  if (species.community.modelType !== "WF") return;
  plan.selfing = species.sexEnabled ? 0 : (saved.selfingRate ?? 0);
  plan.cloning = [saved.femaleCloningRate ?? 0, saved.maleCloningRate ?? 0];
  for (const { source, rate } of saved.migration ?? []) {
    const from = species.subpopulations.find(({ id }) => id === source);
    if (from && rate > 0) plan.migration.set(from, rate);
  }
}

/** The individuals are in SLiM's order, so `roster.living()` is then in the file's. */
function createSubpopulations(species: Species, { individuals, subpopulations }: SlimHeader): void {
  const members = new Map(subpopulations.map(({ id }) => [id, [] as number[]]));
  for (const saved of individuals) members.get(saved.subpopulation)?.push(createIndividual(species, saved));
  const created = subpopulations.map(({ id, maleFraction }) => {
    const slots = Int32Array.from(members.get(id) ?? []);
    const males = slots.reduce((sum, slot) => sum + species.roster.isMale[slot], 0);
    // A stated ratio counts only if it gives these sexes: a sample of the population has others.
    const isApt = maleFraction !== undefined && Math.round(maleFraction * slots.length) === males;
    return enrol(species, id, slots, isApt ? maleFraction : males / Math.max(1, slots.length));
  });
  for (const [i, subpop] of created.entries()) restoreSettings(subpop, subpopulations[i]);
}

function fillChromosome(
  chromosome: Chromosome,
  saved: SlimChromosome,
  { header, blocks }: PopulationFile,
): void {
  const { species, registry } = chromosome;
  const living = species.roster.living();
  const targets = new Int32Array(2 * living.length).map((_, bit) => 2 * living[bit >>> 1] + (bit & 1));
  for (const [bit, at] of targets.entries()) {
    registry.store.haplosomes[at] = getBit(saved.present, bit) ? EMPTY_GENOME : NULL_GENOME;
    const tag = saved.haplosomeTags?.[bit] ?? UNSET_TAG;
    const haplosome =
      tag !== UNSET_TAG && species.roster.view(at >>> 1).haplosomesForChromosome(chromosome)[at & 1];
    if (haplosome) haplosome.savedTag = tag;
  }
  chromosome.savedTag = saved.tag ?? chromosome.savedTag;
  const own = blocks.filter((block) => block.chromosome === saved);
  const incoming = own.flatMap((block) =>
    Array.from(block.mutations.type, (type, row) => ({
      facts: factsAt(block.mutations, row, species.mutationTypeWithId(type)),
      carriers: carriersOf(block, row),
      tag: block.mutations.tag[row],
    })),
  );
  installMutations(chromosome, targets, incoming);
  if (!header.substitutions) return;
  const { mutations, chromosomeName, fixationTick } = header.substitutions;
  for (let row = 0; row < mutations.count; row++) {
    if (chromosomeName[row] !== saved.name) continue;
    const facts = factsAt(mutations, row, species.mutationTypeWithId(mutations.type[row]));
    registry.addSubstitution(facts, fixationTick[row]).savedTag = mutations.tag[row];
    if (facts.id >= species.community.nextMutationId) species.community.nextMutationId = facts.id + 1n;
  }
}

/** Checks the file against the model, and only then wipes the population and puts the file's in its place. */
export function replacePopulation(species: Species, file: PopulationFile, job: Job): void {
  const { community, recorder } = species;
  const { header } = file;
  const chromosomes = checkPopulation(species, file, job.report);
  const genealogy = recorder && readGenealogy(file, job);
  if (recorder) for (const { id } of header.subpopulations) checkRecordable(id);
  for (const subpop of species.subpopulations) subpop.dissolve();
  species.usedSubpopIds.clear();
  for (const chromosome of species.chromosomes)
    chromosome.resetRegistry(header.chromosomes[chromosomes.indexOf(chromosome)]?.ancestralSequence);
  species.roster.fitStores();
  createSubpopulations(species, header);
  for (const [i, chromosome] of chromosomes.entries())
    fillChromosome(chromosome, header.chromosomes[i], file);
  community.tick = header.tick;
  species.cycle = header.cycle;
  // Between runs, the file's tick counts as over, so that the next run makes the next generation.
  if (!community.isRunning) community.stage = "end";
  if (genealogy) adoptIds(species, genealogy);
  recorder?.reset(genealogy);
  for (const [i, saved] of header.chromosomes.entries()) {
    // A tree sequence does not mark its substitutions.
    if (!saved.genealogy) continue;
    if (header.nucleotideBased) recoverFixedBases(chromosomes[i], saved, file);
    chromosomes[i].registry.substituteFixed(header.tick);
  }
}
