import { fail, show } from "../checks.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { Species } from "../species.js";
import type { ScriptBlock } from "./blocks.js";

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
function detach(species: Species, slots: Iterable<number>): void {
  const { index, home } = species.roster;
  const homes = new Set<number>();
  for (const slot of slots) {
    index[slot] = -1;
    homes.add(home[slot]);
  }
  for (const id of homes) {
    const subpop = species.subpop(id);
    const staying = new Int32Array(subpop.individualCount);
    let count = 0;
    for (const slot of subpop.members) if (index[slot] >= 0) staying[count++] = slot;
    subpop.setMembers(staying.subarray(0, count));
  }
}

export function killIndividuals(species: Species, slots: readonly number[]): void {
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

/** Nobody dies or moves until all have been judged, so that callbacks see one population throughout. */
export function applyMortality(species: Species): void {
  const { roster, random } = species;
  const blocks = species.due("survival");
  const moves = new Map<number, Subpopulation>();
  const dead = species.subpopulations.map((subpop) => {
    const slots: number[] = [];
    if (blocks.some((block) => block.appliesTo(subpop.id))) {
      for (const slot of callbackOrder(subpop)) {
        const fate = judge(subpop, slot, blocks);
        if (fate === false) slots.push(slot);
        else if (fate !== true) moves.set(slot, fate);
      }
    } else {
      const { fitness } = roster;
      for (const slot of subpop.members)
        if (fitness[slot] < 1 && random.uniform() >= fitness[slot]) slots.push(slot);
    }
    if (species.options.keepPedigrees)
      subpop.outputOfDead = slots.map((slot) => roster.reproductiveOutput[slot]);
    return slots;
  });
  for (const slots of dead) killIndividuals(species, slots);
  moveIndividuals(species, moves);
}
