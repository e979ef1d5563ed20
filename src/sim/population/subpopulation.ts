import { LIMITS } from "../../model/limits.js";
import {
  checkInteger,
  checkNumber,
  checkOptions,
  fail,
  listOf,
  type OneOrMany,
  show,
  wasSet,
} from "../checks.js";
import { CLONED, CROSSED, SELFED } from "../cycle/breeder.js";
import { moveIndividuals } from "../cycle/non-wright-fisher.js";
import type { Individual } from "./individual.js";
import { Membership } from "./membership.js";

export type SubpopulationRef = Subpopulation | number | string;

export interface OffspringOptions {
  count?: number;
  /** Promises that the offspring's haplosomes are not used until reproduction is over. */
  defer?: boolean;
}

export interface CrossOptions extends OffspringOptions {
  /** `F`, `M`, or the chance of a male. By default, even odds. */
  sex?: "F" | "M" | number;
}

const OFFSPRING_OPTIONS = ["count", "defer"];
const CROSS_OPTIONS = [...OFFSPRING_OPTIONS, "sex"];
const NO_OPTIONS = {};

export class Subpopulation extends Membership {
  description = "";
  /** @internal How a WF model makes the next generation. Cloning rates are for daughters, then sons. */
  readonly plan = {
    size: 0,
    sexRatio: 0,
    selfing: 0,
    cloning: [0, 0],
    migration: new Map<Subpopulation, number>(),
  };
  /** @internal Offspring that join when reproduction is over. */
  newborn: number[] = [];
  /** @internal */
  outputOfDead: number[] = [];
  /** @internal */
  rawTag: number | bigint | undefined;
  /** @internal */
  ownName: string | undefined;

  private scaling = 1;
  private spentScaling = 1;

  get name(): string {
    return this.ownName ?? `p${this.id}`;
  }

  set name(value: string) {
    this.checkAlive();
    if (value === this.name) return;
    if (typeof value !== "string" || value === "" || (/^p\d+$/.test(value) && value !== `p${this.id}`))
      fail(`p${this.id} cannot be named ${show(value)}`);
    if (this.species.community.allSubpopulations.some(({ name }) => name === value))
      fail(`the name ${show(value)} is taken by another subpopulation`);
    this.ownName = value;
  }

  get tag(): number {
    this.checkAlive();
    return Number(wasSet("tag", this.rawTag));
  }

  set tag(value: number) {
    this.checkAlive();
    this.rawTag = checkInteger("tag", value);
  }

  /** Multiplies the fitness of all its individuals, and returns to 1 once fitness has been worked out. */
  get fitnessScaling(): number {
    return this.scaling;
  }

  set fitnessScaling(value: number) {
    this.checkAlive();
    this.scaling = checkNumber("fitnessScaling", value, 0);
    this.species.noteFitnessChange();
  }

  /** @internal */
  spendScaling(): void {
    [this.spentScaling, this.scaling] = [this.scaling, 1];
  }

  /** @internal */
  restoreScaling(): void {
    if (this.scaling === 1) this.scaling = this.spentScaling;
  }

  /** The `reproductiveOutput` of those that died in the last round of mortality, or of the last generation. */
  get lifetimeReproductiveOutput(): number[] {
    this.species.requirePedigrees();
    return [...this.outputOfDead];
  }

  /** The share of males: in a WF model the setting, in a nonWF model the present share. */
  get sexRatio(): number {
    if (this.species.community.modelType === "WF") return this.plan.sexRatio;
    return (this.individualCount - this.firstMaleIndex) / this.individualCount;
  }

  get selfingRate(): number {
    return this.plan.selfing;
  }

  /** For daughters and for sons. */
  get cloningRate(): number[] {
    return [...this.plan.cloning];
  }

  get immigrantSubpopIDs(): number[] {
    return [...this.plan.migration.keys()].map(({ id }) => id);
  }

  get immigrantSubpopFractions(): number[] {
    return [...this.plan.migration.values()];
  }

  private allow(modelType: "WF" | "nonWF", method: string): void {
    this.checkAlive();
    this.species.community.requireModel(modelType, method);
    this.species.community.requireEvent(method);
  }

  /** For the next generation. A size of 0 removes the subpopulation at once. */
  setSubpopulationSize(size: number): void {
    this.allow("WF", "setSubpopulationSize");
    this.plan.size = checkInteger("size", size, 0, LIMITS.individuals);
    if (size === 0) this.removeSubpopulation();
  }

  /** The share of males in the next generation. */
  setSexRatio(sexRatio: number): void {
    this.allow("WF", "setSexRatio");
    if (!this.species.sexEnabled) fail("setSexRatio needs sexes", "Call initializeSex.");
    this.plan.sexRatio = checkNumber("sexRatio", sexRatio, 0, 1);
  }

  setSelfingRate(rate: number): void {
    this.allow("WF", "setSelfingRate");
    if (this.species.sexEnabled && rate !== 0) fail("only hermaphrodites can self");
    this.plan.selfing = checkNumber("the selfing rate", rate, 0, 1);
  }

  /** With sexes, it may be a rate for daughters and one for sons. */
  setCloningRate(rate: OneOrMany<number>): void {
    this.allow("WF", "setCloningRate");
    const rates = listOf(rate).map((one) => checkNumber("the cloning rate", one, 0, 1));
    if (rates.length !== 1 && !(rates.length === 2 && this.species.sexEnabled))
      fail("setCloningRate takes one rate, or with sexes one for each");
    this.plan.cloning = [rates[0], rates[rates.length - 1]];
  }

  /** The share of this subpopulation's offspring whose parents are in each source. */
  setMigrationRates(sourceSubpops: OneOrMany<SubpopulationRef>, rates: OneOrMany<number>): void {
    this.allow("WF", "setMigrationRates");
    const sources = listOf(sourceSubpops).map((source) => this.species.subpop(source));
    const shares = listOf(rates).map((rate) => checkNumber("a migration rate", rate, 0, 1));
    if (shares.length !== 1 && shares.length !== sources.length)
      fail(`there are ${sources.length} sources but ${shares.length} migration rates`);
    if (sources.includes(this)) fail(`p${this.id} cannot take migrants from itself`);
    if (new Set(sources).size < sources.length) fail("setMigrationRates names a source twice");
    for (const [i, source] of sources.entries()) {
      const share = shares[i] ?? shares[0];
      if (share > 0) this.plan.migration.set(source, share);
      else this.plan.migration.delete(source);
    }
  }

  removeSubpopulation(): void {
    this.species.community.requireEvent("removeSubpopulation");
    this.dissolve();
    for (const { plan } of this.species.subpopulations) plan.migration.delete(this);
  }

  /** Moves individuals here at once. */
  takeMigrants(migrants: OneOrMany<Individual>): void {
    this.allow("nonWF", "takeMigrants");
    const slots = listOf(migrants).map((migrant) => this.species.roster.slotOf(migrant, "a migrant"));
    moveIndividuals(this.species, new Map(slots.map((slot) => [slot, this])));
  }

  /** With sexes, the first parent is the mother. Returns the offspring that no `modifyChild` callback refused. */
  addCrossed(parent1: Individual, parent2: Individual, options: CrossOptions = NO_OPTIONS): Individual[] {
    checkOptions("addCrossed", options, CROSS_OPTIONS);
    const [first, second] = [this.parentSlot(parent1), this.parentSlot(parent2)];
    const { roster, sexEnabled } = this.species;
    if (sexEnabled && (roster.isMale[first] || !roster.isMale[second]))
      fail("the first parent must be female and the second male");
    if (first === second && this.species.options.preventIncidentalSelfing)
      fail(
        "both parents are one individual, which preventIncidentalSelfing forbids",
        "Use addSelfed to self.",
      );
    const { sex } = options;
    if (!sexEnabled && sex !== undefined) fail("a hermaphrodite's sex cannot be chosen");
    const odds = sex === "F" || sex === "M" ? Number(sex === "M") : checkNumber("sex", sex ?? 0.5, 0, 1);
    return this.addOffspring(CROSSED, first, second, sexEnabled ? odds : 0, options);
  }

  addCloned(parent: Individual, options: OffspringOptions = NO_OPTIONS): Individual[] {
    checkOptions("addCloned", options, OFFSPRING_OPTIONS);
    const slot = this.parentSlot(parent);
    return this.addOffspring(CLONED, slot, slot, this.species.roster.isMale[slot], options);
  }

  addSelfed(parent: Individual, options: OffspringOptions = NO_OPTIONS): Individual[] {
    checkOptions("addSelfed", options, OFFSPRING_OPTIONS);
    if (this.species.sexEnabled) fail("only hermaphrodites can self");
    const slot = this.parentSlot(parent);
    return this.addOffspring(SELFED, slot, slot, 0, options);
  }

  private parentSlot(parent: Individual): number {
    const { roster } = this.species;
    const slot = roster.slotOf(parent, "a parent");
    return roster.index[slot] >= 0 ? slot : fail("an offspring cannot be a parent in the tick of its birth");
  }

  private addOffspring(
    mode: number,
    first: number,
    second: number,
    maleOdds: number,
    options: OffspringOptions,
  ) {
    this.checkAlive();
    const { breeder, roster, random, community } = this.species;
    community.requireModel("nonWF", "adding offspring");
    if (!breeder.takesOrders) fail("offspring can be added only by a reproduction callback of their species");
    const { count = 1, defer = false } = options;
    if (defer && breeder.hasGameteCallbacks(roster.home[first], roster.home[second]))
      fail("defer cannot be used while a mutation or recombination callback is active");
    const offspring: Individual[] = [];
    for (let left = checkInteger("count", count, 0, LIMITS.individuals); left > 0; left--) {
      const isMale = Number(maleOdds > 0 && random.uniform() < maleOdds);
      const slot = breeder.breed(this, mode, first, second, isMale, defer);
      if (slot < 0) continue;
      this.newborn.push(slot);
      offspring.push(roster.view(slot));
    }
    return offspring;
  }
}
