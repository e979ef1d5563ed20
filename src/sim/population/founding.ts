import { realSlots } from "../../model/chromosome.js";
import { LIMITS } from "../../model/limits.js";
import { checkInteger, checkNumber, fail, parseId } from "../checks.js";
import { createLotteries } from "../cycle/lottery.js";
import { EMPTY_GENOME, NULL_GENOME } from "../genome/genome-store.js";
import type { Species } from "../species.js";
import { NO_PARENT } from "./roster.js";
import { Subpopulation } from "./subpopulation.js";

/** How many of a new generation are male. A WF model needs both sexes. */
export function countMales(species: Species, id: number, size: number, sexRatio: number): number {
  if (!species.sexEnabled) return 0;
  const males = Math.round(sexRatio * size);
  if (species.community.modelType === "WF" && (males === 0 || males === size))
    fail(`a sex ratio of ${sexRatio} leaves the ${size} of p${id} without ${males ? "females" : "males"}`);
  return males;
}

/** An individual without parents or mutations. */
export function createFounder(species: Species, home: number, isMale: number): number {
  const { roster } = species;
  const slot = roster.allocate(home);
  roster.isMale[slot] = isMale;
  roster.age[slot] = 0;
  roster.meanParentAge[slot] = 0;
  roster.fitness[slot] = 1;
  roster.spentScaling?.fill(1, slot, slot + 1);
  roster.place.fill(0, 3 * slot, 3 * slot + 3);
  if (species.tracksPedigrees)
    roster.startPedigree(slot, species.community.nextPedigreeId++, NO_PARENT, NO_PARENT);
  for (const { type, registry } of species.sealedChromosomes) {
    const real = realSlots(type, isMale ? "M" : "F");
    registry.store.haplosomes[2 * slot] = real & 1 ? EMPTY_GENOME : NULL_GENOME;
    registry.store.haplosomes[2 * slot + 1] = real & 2 ? EMPTY_GENOME : NULL_GENOME;
  }
  return slot;
}

export function enrol(species: Species, id: number, members: Int32Array, sexRatio: number): Subpopulation {
  const subpop = new Subpopulation(species, id);
  subpop.setMembers(members);
  Object.assign(subpop.plan, { size: members.length, sexRatio: species.sexEnabled ? sexRatio : 0 });
  species.roster.subpopulations = [...species.roster.subpopulations, subpop].sort((a, b) => a.id - b.id);
  species.usedSubpopIds.add(id);
  return subpop;
}

/** A subpopulation of new individuals, or of clones drawn by fitness from `source`. */
export function found(
  species: Species,
  label: number | string,
  size: number,
  sexRatio: number | undefined,
  source?: Subpopulation,
): Subpopulation {
  const { community } = species;
  const id = parseId("p", label);
  if (community.allSpecies.some(({ usedSubpopIds }) => usedSubpopIds.has(id)))
    fail(`p${id} has been used already`, "Choose another id.");
  checkInteger("size", size, community.modelType === "WF" ? 1 : 0, LIMITS.individuals);
  if (sexRatio !== undefined && !species.sexEnabled) fail("a sex ratio needs sexes", "Call initializeSex.");
  const ratio = checkNumber("sexRatio", sexRatio ?? 0.5, 0, 1);
  const females = size - countMales(species, id, size, ratio);
  // In a late event fitness is not known yet. Selection then acts on the clones, at the end of the tick.
  const lotteries =
    source &&
    createLotteries(
      source,
      species.roster.fitness.map((w) => (Number.isNaN(w) ? 1 : w)),
    );
  species.recorder?.recordSubpopulation(id);
  const members = new Int32Array(size).map((_, i) => createFounder(species, id, Number(i >= females)));
  const subpop = enrol(species, id, members, ratio);
  if (source && lotteries)
    cloneInto(
      subpop,
      source,
      members.map((_, i) => lotteries[Number(i >= females)].draw()),
    );
  else species.recorder?.recordFounders(members);
  return subpop;
}

function cloneInto(subpop: Subpopulation, source: Subpopulation, originals: Int32Array): void {
  const { species, members } = subpop;
  for (const [i, from] of originals.entries()) {
    species.roster.place.copyWithin(3 * members[i], 3 * from, 3 * from + 3);
    for (const { registry } of species.sealedChromosomes)
      registry.store.haplosomes.copyWithin(2 * members[i], 2 * from, 2 * from + 2);
  }
  if (species.dimensions > 0) subpop.setSpatialBounds(source.spatialBounds);
  species.recorder?.recordSplit(members, originals);
}
