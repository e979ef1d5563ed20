import { fail, listOf, type OneOrMany } from "../checks.js";
import { tally } from "../genome/tally.js";
import { membersOf } from "../population/roster.js";
import type { SubpopulationRef } from "../population/subpopulation.js";
import type { Species } from "../species.js";
import { Mutation } from "./mutation.js";
import type { MutationType } from "./mutation-type.js";

export function segregating(species: Species, type?: MutationType): Mutation[] {
  return species.sealedChromosomes.flatMap(({ registry }) => {
    const { pool } = registry.store;
    const counts = registry.counts();
    const slots: number[] = [];
    for (let slot = 0; slot < counts.length; slot++)
      if (counts[slot] > 0 && (!type || pool.table.type[slot] === type.id)) slots.push(slot);
    return pool.sort(slots).map((slot) => registry.view(slot));
  });
}

/** `report` is given each mutation's number of copies, and the number of haplosomes that could carry it. */
export function countMutations(
  species: Species,
  subpops: OneOrMany<SubpopulationRef> | null | undefined,
  mutations: OneOrMany<Mutation> | undefined,
  report: (count: number, haplosomes: number) => number,
): number[] {
  const isWhole = subpops === undefined || subpops === null;
  const members = isWhole
    ? species.roster.living()
    : membersOf([...new Set(listOf(subpops).map((ref) => species.subpop(ref)))]);
  const tallies = new Map(
    species.sealedChromosomes.map(({ registry }) => {
      const genomes = registry.store.genomesOf(members);
      return [
        registry,
        { total: genomes.length, counts: isWhole ? registry.counts() : tally(registry.store, genomes) },
      ];
    }),
  );
  return (mutations === undefined ? segregating(species) : listOf(mutations)).map((mutation) => {
    if (!(mutation instanceof Mutation)) fail("only Mutation objects can be counted");
    mutation.checkAlive();
    const { total, counts } =
      tallies.get(mutation.registry) ?? fail("the mutation belongs to another species");
    return report(mutation.isFixed ? total : (counts[mutation.slot] ?? 0), total);
  });
}
