import type { Random } from "../common/random.js";
import { joinRows, type SubpopState } from "../state/subpopulation.js";
import type { SpeciesEngine } from "./species.js";

const BATCH = 64;

export function reproduce(species: SpeciesEngine): void {
  const { breeder, individuals, chromosomes } = species;
  breeder.prepare();
  individuals.orderFreeRows();
  breeder.takesOrders = true;
  for (const subpop of species.subpops) {
    const callback = species.callback("reproduction", subpop);
    if (!callback) continue;
    const order = species.callbackOrder(subpop);
    for (let start = 0; start < order.length; start += BATCH) {
      const end = Math.min(order.length, start + BATCH);
      if (chromosomes.length > 0)
        individuals.prefetch(order, start, end, chromosomes[0].registry.store.haplosomes);
      for (let i = start; i < end; i++) callback(order[i]);
    }
  }
  breeder.takesOrders = false;
}

/** Ends the reproduction stage. */
export function admitOffspring(species: SpeciesEngine): void {
  for (const subpop of species.subpops) {
    const newborn = subpop.takeNewborn();
    if (newborn.length > 0) species.setMembers(subpop, joinRows([subpop.members, newborn]));
  }
  species.individuals.migrant.fill(0);
}

/** Takes individuals out of their subpopulations, keeping the order of the rest. */
function detach(species: SpeciesEngine, rows: ArrayLike<number>): void {
  const { index, home } = species.individuals;
  const homes = new Set<number>();
  for (let i = 0; i < rows.length; i++) {
    index[rows[i]] = -1;
    if (i === 0 || home[rows[i]] !== home[rows[i - 1]]) homes.add(home[rows[i]]);
  }
  for (const id of homes) {
    const subpop = species.subpop(id);
    const { members } = subpop;
    const staying = new Int32Array(members.length);
    let count = 0;
    for (let i = 0; i < members.length; i++) {
      staying[count] = members[i];
      count += +(index[members[i]] >= 0);
    }
    species.setMembers(subpop, staying.subarray(0, count));
  }
}

export function kill(species: SpeciesEngine, rows: ReadonlySet<number>): void {
  detach(species, [...rows]);
  species.markKilled(rows);
}

/** One that is already where it is sent stays, and does not become a migrant. */
export function moveIndividuals(
  species: SpeciesEngine,
  destinations: ReadonlyMap<number, SubpopState>,
): void {
  const { individuals } = species;
  const arrivals = new Map<SubpopState, number[]>();
  for (const [row, destination] of destinations) {
    if (individuals.home[row] === destination.id) continue;
    individuals.migrant[row] = 1;
    if (!arrivals.get(destination)?.push(row)) arrivals.set(destination, [row]);
  }
  detach(species, [...arrivals.values()].flat());
  for (const [destination, rows] of arrivals)
    species.setMembers(destination, joinRows([destination.members, rows]));
}

function drawDeaths(members: Int32Array, fitness: Float64Array, random: Random): Int32Array {
  const dead = new Int32Array(members.length);
  let count = 0;
  for (let i = 0; i < members.length; i++) {
    const chance = fitness[members[i]];
    dead[count] = members[i];
    if (chance < 1) count += +(random.fraction() >= chance);
  }
  return dead.subarray(0, count);
}

/** Nobody dies or moves until all have been judged, so that callbacks see one population throughout. */
export function applyMortality(species: SpeciesEngine): void {
  const { individuals, community } = species;
  const moves = new Map<number, SubpopState>();
  const dead = species.subpops.map((subpop) => {
    const callback = species.callback("survival", subpop);
    const rows = callback
      ? species.callbackOrder(subpop).filter((row) => {
          const fate = callback(row, individuals.fitness[row], community.random.fraction());
          if (typeof fate !== "boolean") moves.set(row, fate);
          return fate === false;
        })
      : drawDeaths(subpop.members, individuals.fitness, community.random);
    if (species.options.keepPedigrees)
      subpop.outputOfDead = Array.from(rows, (row) => individuals.reproductiveOutput[row]);
    return rows;
  });
  for (const rows of dead) {
    detach(species, rows);
    individuals.releaseAll(rows);
  }
  moveIndividuals(species, moves);
}
