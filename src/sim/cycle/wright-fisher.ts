import { fail } from "../checks.js";
import { countMales } from "../population/founding.js";
import type { Subpopulation } from "../population/subpopulation.js";
import type { Species } from "../species.js";
import type { ScriptBlock } from "./blocks.js";
import { CLONED, CROSSED, SELFED } from "./breeder.js";
import { createLotteries, type Lottery } from "./lottery.js";
import { chooseMate, NO_MATE } from "./mate-choice.js";

const MAX_ATTEMPTS = 1e6;
const ROUNDING = 1e-12;

/** A subpopulation as a source of offspring, under its own rates of selfing and cloning. */
class Parents {
  private readonly lotteries: [mothers: Lottery, fathers: Lottery];
  private readonly selfing: number;
  private readonly cloning: number[];
  private readonly mateBlocks: ScriptBlock<"mateChoice">[];
  private readonly species: Species;

  constructor(private readonly source: Subpopulation) {
    this.species = source.species;
    this.lotteries = createLotteries(source);
    this.selfing = source.plan.selfing;
    this.cloning = source.plan.cloning;
    this.mateBlocks = this.species.due("mateChoice");
    if (this.selfing + this.cloning[0] > 1 + ROUNDING)
      fail(`the selfing and cloning rates of p${source.id} add up to more than 1`);
  }

  /** Returns the slot of an offspring, or -1 if a `modifyChild` callback refused it. */
  breed(home: Subpopulation, isMale: number): number {
    const { breeder, random } = this.species;
    const cloning = this.cloning[isMale];
    if (cloning > 0 || this.selfing > 0) {
      const draw = random.uniform();
      if (draw < cloning + this.selfing) {
        const parent = this.lotteries[isMale].draw();
        return breeder.breed(home, draw < cloning ? CLONED : SELFED, parent, parent, isMale);
      }
    }
    let mother = this.lotteries[0].draw();
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const father =
        this.mateBlocks.length === 0
          ? this.lotteries[1].draw()
          : chooseMate(this.mateBlocks, mother, home, this.source, this.lotteries[1]);
      if (father === NO_MATE) mother = this.lotteries[0].draw();
      else if (father !== mother || !this.species.options.preventIncidentalSelfing)
        return breeder.breed(home, CROSSED, mother, father, isMale);
    }
    return fail(
      `no pair of parents was found in p${this.source.id} in a million attempts`,
      "Check the mateChoice callbacks and preventIncidentalSelfing.",
    );
  }
}

function nextGeneration(home: Subpopulation, parentsIn: (source: Subpopulation) => Parents): Int32Array {
  const { species, plan, id } = home;
  const females = plan.size - countMales(species, id, plan.size, plan.sexRatio);
  const rates = [...plan.migration.values()];
  if (rates.reduce((sum, rate) => sum + rate, 0) > 1 + ROUNDING)
    fail(`the migration rates into p${id} add up to more than 1`);
  const sources = [...plan.migration.keys(), home];
  // Looked up when first drawn: a subpopulation that gives no parents needs no fitness.
  const parents = new Array<Parents | undefined>(sources.length).fill(undefined);
  const offspring = new Int32Array(plan.size);
  for (let i = 0, attempts = 0; i < offspring.length; ) {
    let from = 0;
    if (rates.length > 0)
      for (let rest = species.random.uniform(); from < rates.length && rest >= rates[from]; )
        rest -= rates[from++];
    const source = parents[from] ?? parentsIn(sources[from]);
    parents[from] = source;
    const slot = source.breed(home, i < females ? 0 : 1);
    if (slot >= 0) {
      offspring[i++] = slot;
      attempts = 0;
    } else if (++attempts === MAX_ATTEMPTS)
      fail(`modifyChild callbacks refused a million offspring in a row in p${id}`);
  }
  return offspring;
}

/** Makes the offspring of every subpopulation, which then take their parents' places. */
export function replaceGeneration(species: Species): void {
  const { subpopulations, roster } = species;
  const known = new Map<Subpopulation, Parents>();
  const parentsIn = (source: Subpopulation) => {
    const parents = known.get(source) ?? new Parents(source);
    known.set(source, parents);
    return parents;
  };
  species.breeder.prepare();
  const generations = subpopulations.map((subpop) => nextGeneration(subpop, parentsIn));
  for (const [i, subpop] of subpopulations.entries()) {
    if (species.options.keepPedigrees)
      subpop.outputOfDead = Array.from(subpop.members, (slot) => roster.reproductiveOutput[slot]);
    roster.releaseAll(subpop.members);
    subpop.setMembers(generations[i]);
  }
}
