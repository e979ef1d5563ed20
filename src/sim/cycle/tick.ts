import type { Community } from "../community.js";
import type { Species } from "../species.js";
import { calculateFitness } from "./fitness.js";
import { admitOffspring, applyMortality, reproduce } from "./non-wright-fisher.js";
import { replaceGeneration } from "./wright-fisher.js";

export type CycleStage = "first" | "early" | "reproduction" | "fitness" | "survival" | "late" | "end";

/** The steps of a tick yield only what must be waited for, so a tick without such events never waits. */
type Steps = Generator<PromiseLike<unknown>, void>;

const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === "function";

function* runEvents(community: Community, stage: "first" | "early" | "late"): Steps {
  community.stage = stage;
  for (const block of community.blocks.due(stage, community.tick)) {
    const { species } = block.schedule;
    if (!block.active || (species !== undefined && !community.species(species).active)) continue;
    const result = block.handler();
    if (isThenable(result)) yield result;
    // An event that forgot to await a load or an output still gets it before the tick goes on.
    if (community.pending.size > 0) yield Promise.all(community.pending);
  }
}

function runStage(community: Community, stage: CycleStage, ...steps: ((species: Species) => void)[]): void {
  community.stage = stage;
  for (const step of steps) for (const species of community.allSpecies) if (species.active) step(species);
}

function tidy(species: Species): void {
  for (const { registry } of species.sealedChromosomes) {
    registry.substituteFixed(species.community.tick);
    if (registry.compactor.isDue) registry.compactor.run(species.roster.living());
  }
}

/** Everything up to the point where the clock moves on. */
export function* runTick(community: Community): Steps {
  const isWF = community.modelType === "WF";
  yield* runEvents(community, "first");
  if (isWF) yield* runEvents(community, "early");
  for (const { recorder } of community.allSpecies) recorder?.beginGeneration();
  if (isWF) runStage(community, "reproduction", replaceGeneration, tidy);
  else {
    runStage(community, "reproduction", reproduce, admitOffspring);
    yield* runEvents(community, "early");
    runStage(community, "fitness", calculateFitness);
    runStage(community, "survival", applyMortality, tidy);
  }
  yield* runEvents(community, "late");
  if (isWF) runStage(community, "fitness", calculateFitness);
  runStage(community, "end", ({ recorder }) => recorder?.simplifyIfDue());
}

/** Ages and cycles go up for the species that took part in the tick that has ended. */
export function ageSpecies(species: Species): void {
  if (!species.active) return;
  species.cycle++;
  if (species.community.modelType === "WF") return;
  const { age } = species.roster;
  // Vacant slots age too, which does no harm and keeps the pass in order.
  for (let slot = 0; slot < age.length; slot++) age[slot]++;
}
