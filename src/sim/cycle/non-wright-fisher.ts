import { fail, show } from "../checks.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { Species } from "../species.js";
import type { ScriptBlock } from "./blocks.js";

const BATCH = 64;

/** The members in the order in which callbacks meet them. */
export function callbackOrder({ members, species }: Subpopulation): Int32Array {
  return species.options.randomizeCallbacks ? species.random.shuffle(members.slice()) : members;
}

function append(subpop: Subpopulation, slots: readonly number[]): void {
  const joined = new Int32Array(subpop.individualCount + slots.length);
  joined.set(subpop.members);
  joined.set(slots, subpop.individualCount);
  subpop.setMembers(joined);
}

function runReproductionCallbacks(
  subpop: Subpopulation,
  blocks: readonly ScriptBlock<"reproduction">[],
): void {
  const { species, id } = subpop;
  if (!blocks.some((block) => block.appliesTo(id))) return;
  const order = callbackOrder(subpop);
  for (let i = 0; i < order.length; i++) {
    if (i % BATCH === 0) species.roster.prefetch(order, i, Math.min(order.length, i + BATCH));
    for (const block of blocks) {
      if (!block.appliesTo(id) || (block.sex !== undefined && block.sex !== species.sexOf(order[i])))
        continue;
      const result = block.handler({ individual: species.roster.view(order[i]), subpop });
      if (result instanceof Promise)
        fail("a reproduction callback cannot be async", "Only events are awaited.");
    }
  }
}

export function reproduce(species: Species): void {
  const { breeder, subpopulations } = species;
  const blocks = species.due("reproduction");
  breeder.prepare();
  species.roster.orderFreeSlots();
  breeder.takesOrders = true;
  for (const subpop of subpopulations) runReproductionCallbacks(subpop, blocks);
  breeder.takesOrders = false;
}

/** Ends the reproduction stage. */
export function admitOffspring({ subpopulations, roster }: Species): void {
  for (const subpop of subpopulations) {
    if (subpop.newborn.length > 0) append(subpop, subpop.newborn);
    subpop.newborn = [];
  }
  roster.migrant.fill(0);
}

/** Takes individuals out of their subpopulations, keeping the order of the rest. */
function detach(species: Species, slots: ArrayLike<number>): void {
  const { index, home } = species.roster;
  const homes = new Set<number>();
  for (let i = 0; i < slots.length; i++) {
    index[slots[i]] = -1;
    if (i === 0 || home[slots[i]] !== home[slots[i - 1]]) homes.add(home[slots[i]]);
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
    subpop.setMembers(staying.subarray(0, count));
  }
}

export function killIndividuals(species: Species, slots: ArrayLike<number>): void {
  detach(species, slots);
  species.roster.releaseAll(slots);
}

/** One that is already where it is sent stays, and does not become a migrant. */
export function moveIndividuals(species: Species, destinations: ReadonlyMap<number, Subpopulation>): void {
  const { roster } = species;
  const arrivals = new Map<Subpopulation, number[]>();
  for (const [slot, destination] of destinations) {
    if (roster.home[slot] === destination.id) continue;
    roster.migrant[slot] = 1;
    if (!arrivals.get(destination)?.push(slot)) arrivals.set(destination, [slot]);
  }
  detach(species, [...arrivals.values()].flat());
  for (const [destination, slots] of arrivals) append(destination, slots);
}

/** Whether the individual survives, or where. */
function judge(subpop: Subpopulation, slot: number, blocks: readonly ScriptBlock<"survival">[]) {
  const { species } = subpop;
  const individual = species.roster.view(slot);
  const fitness = species.roster.fitness[slot];
  const draw = species.random.uniform();
  let fate: boolean | Subpopulation = draw < fitness;
  for (const block of blocks) {
    if (!block.appliesTo(subpop.id)) continue;
    fate = block.handler({ individual, subpop, surviving: fate !== false, fitness, draw }) ?? fate;
    if (typeof fate !== "boolean" && !species.subpopulations.includes(fate))
      fail(
        `a survival callback must return true, false or a subpopulation of its species, not ${show(fate)}`,
      );
  }
  return fate;
}

function drawDeaths({ members, species }: Subpopulation): Int32Array {
  const { fitness } = species.roster;
  const dead = new Int32Array(members.length);
  let count = 0;
  for (let i = 0; i < members.length; i++) {
    const chance = fitness[members[i]];
    dead[count] = members[i];
    if (chance < 1) count += +(species.random.uniform() >= chance);
  }
  return dead.subarray(0, count);
}

/** Nobody dies or moves until all have been judged, so that callbacks see one population throughout. */
export function applyMortality(species: Species): void {
  const blocks = species.due("survival");
  const moves = new Map<number, Subpopulation>();
  const askCallbacks = (subpop: Subpopulation) =>
    callbackOrder(subpop).filter((slot) => {
      const fate = judge(subpop, slot, blocks);
      if (typeof fate !== "boolean") moves.set(slot, fate);
      return fate === false;
    });
  const dead = species.subpopulations.map((subpop) => {
    const slots = blocks.some((block) => block.appliesTo(subpop.id))
      ? askCallbacks(subpop)
      : drawDeaths(subpop);
    if (species.options.keepPedigrees)
      subpop.outputOfDead = Array.from(slots, (slot) => species.roster.reproductiveOutput[slot]);
    return slots;
  });
  for (const slots of dead) killIndividuals(species, slots);
  moveIndividuals(species, moves);
}
