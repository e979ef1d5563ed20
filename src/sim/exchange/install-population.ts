import { countBits, getBit } from "../../model/bits.js";
import { carriersOf, type VariantBlock } from "../../model/block.js";
import type { SlimChromosome, SlimHeader, SlimIndividual } from "../../model/dataset.js";
import type { Subpopulation as SavedSubpopulation } from "../../model/header.js";
import type { Job } from "../../model/job.js";
import { slimGenealogy } from "../../pipeline/for-simulation.js";
import { sum } from "../common/checks.js";
import { createFounder } from "../engine/founding.js";
import type { SpeciesEngine } from "../engine/species.js";
import { EMPTY_GENOME, NULL_GENOME } from "../genome/genome-store.js";
import { checkRecordable } from "../recording/recorder.js";
import type { ChromosomeState } from "../state/chromosome.js";
import { haplosomesOf, PEDIGREE_SIZE } from "../state/individuals.js";
import { factsAt } from "../state/mutation.js";
import type { SubpopState } from "../state/subpopulation.js";
import { checkPopulation, regionFor } from "./check-population.js";
import { adoptIds, recoverFixedBases } from "./genealogy-in.js";
import { type Incoming, installMutations, tagFromFile } from "./install-mutations.js";
import type { PopulationFile } from "./population-file.js";

function createIndividual(species: SpeciesEngine, saved: SlimIndividual): number {
  const { individuals, community } = species;
  const row = createFounder(species, saved.subpopulation, Number(saved.sex === "M"));
  individuals.age[row] = saved.age ?? 0;
  individuals.migrant[row] = Number(saved.migrant === true);
  individuals.place.set(saved.place?.slice(0, species.dimensions) ?? [], 3 * row);
  if (species.tracksPedigrees && saved.pedigreeId !== undefined) {
    individuals.pedigree.set([saved.pedigreeId, ...(saved.parentIds ?? [])].map(Number), PEDIGREE_SIZE * row);
    community.nextPedigreeId = Math.max(community.nextPedigreeId, Number(saved.pedigreeId) + 1);
  }
  // SLiM's labels say where an individual is, which may change.
  if (saved.name !== undefined && !/^(p\d+:)?i\d+$/.test(saved.name))
    individuals.notesOf(row).name = saved.name;
  const { tags } = saved;
  if (tags)
    Object.assign(individuals.notesOf(row), {
      tag: tagFromFile(tags.tag),
      tagF: tags.tagF,
      tagL: [...tags.tagL],
    });
  return row;
}

function restoreSettings(species: SpeciesEngine, subpop: SubpopState, saved: SavedSubpopulation): void {
  subpop.name = saved.name;
  subpop.description = saved.description ?? "";
  subpop.notes.tag = tagFromFile(saved.tag);
  if (saved.bounds) subpop.region = regionFor(species, saved.bounds);
  if (species.community.modelType !== "WF") return;
  subpop.selfing = species.sexEnabled ? 0 : (saved.selfingRate ?? 0);
  subpop.cloning = [saved.femaleCloningRate ?? 0, saved.maleCloningRate ?? 0];
  for (const { source, rate } of saved.migration ?? []) {
    const from = species.subpops.find(({ id }) => id === source);
    if (from && rate > 0) subpop.migration.set(from, rate);
  }
}

/** The individuals are in SLiM's order, so `species.living()` is then in the file's. */
function createSubpopulations(species: SpeciesEngine, { individuals, subpopulations }: SlimHeader): void {
  const members = new Map(subpopulations.map(({ id }) => [id, [] as number[]]));
  for (const saved of individuals) members.get(saved.subpopulation)?.push(createIndividual(species, saved));
  const created = subpopulations.map(({ id, maleFraction }) => {
    const rows = Int32Array.from(members.get(id) ?? []);
    const males = rows.reduce((count, row) => count + species.individuals.isMale[row], 0);
    // A stated ratio counts only if it gives these sexes: a sample of the population has others.
    const isApt = maleFraction !== undefined && Math.round(maleFraction * rows.length) === males;
    return species.addSubpop(id, rows, isApt ? maleFraction : males / Math.max(1, rows.length));
  });
  for (const [i, subpop] of created.entries()) restoreSettings(species, subpop, subpopulations[i]);
}

/** One at a time, so that a large file's mutations never all exist as objects. */
function* mutationsOf({ species }: ChromosomeState, blocks: readonly VariantBlock[]): Iterable<Incoming> {
  for (const { mutations } of blocks) {
    for (let row = 0; row < mutations.count; row++) {
      const facts = factsAt(mutations, row, species.mutationType(mutations.type[row]));
      yield { facts, tag: mutations.tag[row] };
    }
  }
}

/** Finds the carriers of a mutation by its number among those of all the blocks. */
function carriersIn(blocks: readonly VariantBlock[]): (n: number) => Uint32Array {
  const blockOf = new Int32Array(sum(blocks.map(({ mutations }) => mutations.count)));
  const starts = [0];
  for (const [i, { mutations }] of blocks.entries()) {
    starts.push(starts[i] + mutations.count);
    blockOf.fill(i, starts[i], starts[i + 1]);
  }
  return (n) => carriersOf(blocks[blockOf[n]], n - starts[blockOf[n]]);
}

function fillChromosome(
  chromosome: ChromosomeState,
  saved: SlimChromosome,
  { header, blocks }: PopulationFile,
): void {
  const { species, registry } = chromosome;
  const targets = haplosomesOf(species.living());
  for (const [bit, at] of targets.entries()) {
    registry.store.haplosomes[at] = getBit(saved.present, bit) ? EMPTY_GENOME : NULL_GENOME;
    const tag = tagFromFile(saved.haplosomeTags?.[bit]);
    if (tag !== undefined) species.individuals.haplosomeNotes(at, chromosome.index).tag = tag;
  }
  if (saved.tag !== undefined) chromosome.notes.tag = tagFromFile(saved.tag);
  const own = blocks.filter((block) => block.chromosome === saved);
  const copies = sum(own.map(({ carriers }) => countBits(carriers)));
  installMutations(chromosome, targets, mutationsOf(chromosome, own), carriersIn(own), copies);
  if (!header.substitutions) return;
  const { mutations, chromosomeName, fixationTick } = header.substitutions;
  for (let row = 0; row < mutations.count; row++) {
    if (chromosomeName[row] !== saved.name) continue;
    const facts = factsAt(mutations, row, species.mutationType(mutations.type[row]));
    registry.addSubstitution(facts, fixationTick[row], { tag: tagFromFile(mutations.tag[row]) });
    species.community.reserveMutationId(facts.id);
  }
}

/** Checks the file against the model, and only then wipes the population and puts the file's in its place. */
export function replacePopulation(species: SpeciesEngine, file: PopulationFile, job: Job): void {
  const { community, recorder } = species;
  const { header } = file;
  const chromosomes = checkPopulation(species, file, job.report);
  const genealogy = recorder && slimGenealogy(header, file.blocks, file.mutationType, job);
  if (recorder) for (const { id } of header.subpopulations) checkRecordable(id);
  for (const subpop of species.subpops) species.removeSubpop(subpop);
  species.releaseKilled();
  for (const [id, owner] of community.subpopOwners)
    if (owner === species.name) community.subpopOwners.delete(id);
  for (const chromosome of species.chromosomes)
    chromosome.resetRegistry(header.chromosomes[chromosomes.indexOf(chromosome)]?.ancestralSequence);
  species.fitStores();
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
