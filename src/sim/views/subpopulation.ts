import { LIMITS } from "../../model/limits.js";
import {
  checkFactor,
  checkInteger,
  checkNumber,
  checkOptions,
  fail,
  listOf,
  type OneOrMany,
} from "../common/checks.js";
import type { Notes } from "../common/tagged.js";
import { CLONED, CROSSED, SELFED } from "../engine/callbacks.js";
import { moveIndividuals } from "../engine/non-wright-fisher.js";
import { DEFERRED, NEWBORN } from "../state/individuals.js";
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
  protected static override printed = "id name individualCount";
  protected get notes(): Notes {
    return this.state.notes;
  }

  get description(): string {
    return this.state.description;
  }

  set description(value: string) {
    this.state.description = value;
  }

  /** Multiplies the fitness of all its individuals, and returns to 1 once fitness has been worked out. */
  get fitnessScaling(): number {
    return this.state.scaling;
  }

  set fitnessScaling(value: number) {
    this.state.scaling = checkFactor("fitnessScaling", value);
    this.species.state.noteFitnessChange();
  }

  /** The `reproductiveOutput` of those that died in the last round of mortality, or of the last generation. */
  get lifetimeReproductiveOutput(): number[] {
    this.species.state.requirePedigrees();
    return [...this.state.outputOfDead];
  }

  /** The share of males: in a WF model the setting, in a nonWF model the present share. */
  get sexRatio(): number {
    if (this.species.community.modelType === "WF") return this.state.sexRatio;
    return (this.individualCount - this.firstMaleIndex) / this.individualCount;
  }

  get selfingRate(): number {
    return this.state.selfing;
  }

  /** For daughters and for sons. */
  get cloningRate(): number[] {
    return [...this.state.cloning];
  }

  get immigrantSubpopIDs(): number[] {
    return [...this.state.migration.keys()].map(({ id }) => id);
  }

  get immigrantSubpopFractions(): number[] {
    return [...this.state.migration.values()];
  }

  private requireWF(method: string): void {
    this.species.state.community.requireModel("WF", method);
  }

  /** For the next generation. A size of 0 removes the subpopulation at once. */
  setSubpopulationSize(size: number): void {
    this.requireWF("setSubpopulationSize");
    if (checkInteger("size", size, 0, LIMITS.individuals) === 0) this.removeSubpopulation();
    else this.state.size = size;
  }

  /** The share of males in the next generation. */
  setSexRatio(sexRatio: number): void {
    this.requireWF("setSexRatio");
    if (!this.species.sexEnabled) fail("setSexRatio needs sexes", "Call initializeSex.");
    this.state.sexRatio = checkNumber("sexRatio", sexRatio, 0, 1);
  }

  setSelfingRate(rate: number): void {
    this.requireWF("setSelfingRate");
    if (this.species.sexEnabled && rate !== 0) fail("only hermaphrodites can self");
    this.state.selfing = checkNumber("the selfing rate", rate, 0, 1);
  }

  /** With sexes, it may be a rate for daughters and one for sons. */
  setCloningRate(rate: OneOrMany<number>): void {
    this.requireWF("setCloningRate");
    const rates = listOf(rate).map((one) => checkNumber("the cloning rate", one, 0, 1));
    if (rates.length !== 1 && !(rates.length === 2 && this.species.sexEnabled))
      fail("setCloningRate takes one rate, or with sexes one for each");
    this.state.cloning = [rates[0], rates[rates.length - 1]];
  }

  /** The share of this subpopulation's offspring whose parents are in each source. */
  setMigrationRates(sourceSubpops: OneOrMany<SubpopulationRef>, rates: OneOrMany<number>): void {
    this.requireWF("setMigrationRates");
    const sources = listOf(sourceSubpops).map((source) => this.species.subpop(source).state);
    const shares = listOf(rates).map((rate) => checkNumber("a migration rate", rate, 0, 1));
    if (shares.length !== 1 && shares.length !== sources.length)
      fail(`there are ${sources.length} sources but ${shares.length} migration rates`);
    if (sources.some((source, i) => source === this.state && (shares[i] ?? shares[0]) > 0))
      fail(`p${this.id} cannot take migrants from itself`);
    if (new Set(sources).size < sources.length) fail("setMigrationRates names a source twice");
    for (const [i, source] of sources.entries()) {
      const share = shares[i] ?? shares[0];
      if (share > 0) this.state.migration.set(source, share);
      else this.state.migration.delete(source);
    }
  }

  removeSubpopulation(): void {
    this.species.state.community.requireEvent("removeSubpopulation");
    this.species.state.removeSubpop(this.state);
  }

  /** Moves individuals here at once. */
  takeMigrants(migrants: OneOrMany<Individual>): void {
    this.species.state.community.requireModel("nonWF", "takeMigrants");
    this.species.state.community.requireEvent("takeMigrants");
    const rows = listOf(migrants).map((migrant) => this.species.rowOf(migrant, "a migrant"));
    moveIndividuals(this.species.state, new Map(rows.map((row) => [row, this.state])));
  }

  /** With sexes, the first parent is the mother. Returns the offspring that no `modifyChild` callback refused. */
  addCrossed(parent1: Individual, parent2: Individual, options: CrossOptions = NO_OPTIONS): Individual[] {
    checkOptions("addCrossed", options, CROSS_OPTIONS);
    const first = this.parentRow(parent1);
    const second = this.parentRow(parent2);
    const { individuals, sexEnabled } = this.species.state;
    if (sexEnabled && (individuals.isMale[first] || !individuals.isMale[second]))
      fail("the first parent must be female and the second male");
    if (first === second && this.species.state.options.preventIncidentalSelfing)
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
    const row = this.parentRow(parent);
    return this.addOffspring(CLONED, row, row, this.species.state.individuals.isMale[row], options);
  }

  addSelfed(parent: Individual, options: OffspringOptions = NO_OPTIONS): Individual[] {
    checkOptions("addSelfed", options, OFFSPRING_OPTIONS);
    if (this.species.sexEnabled) fail("only hermaphrodites can self");
    const row = this.parentRow(parent);
    return this.addOffspring(SELFED, row, row, 0, options);
  }

  private parentRow(parent: Individual): number {
    const row = this.species.rowOf(parent, "a parent");
    return parent.table.index[row] >= 0
      ? row
      : fail("an offspring cannot be a parent in the tick of its birth");
  }

  private hasGameteCallbacks(parent: number): boolean {
    const { state } = this.species;
    const home = state.subpop(state.individuals.home[parent]);
    return Boolean(state.callback("mutation", home) ?? state.callback("recombination", home));
  }

  private addOffspring(
    mode: number,
    first: number,
    second: number,
    maleOdds: number,
    options: OffspringOptions,
  ) {
    const { species, state } = this;
    const { breeder, community } = species.state;
    community.requireModel("nonWF", "adding offspring");
    if (!breeder.takesOrders) fail("offspring can be added only by a reproduction callback of their species");
    const { count = 1, defer = false } = options;
    if (defer && (this.hasGameteCallbacks(first) || this.hasGameteCallbacks(second)))
      fail("defer cannot be used while a mutation or recombination callback is active");
    let offspring: Individual[] | undefined;
    for (let left = checkInteger("count", count, 0, LIMITS.individuals); left > 0; left--) {
      const isMale = Number(maleOdds > 0 && community.random.fraction() < maleOdds);
      const row = breeder.breed(state, mode, first, second, isMale, defer ? DEFERRED : NEWBORN);
      if (row < 0) continue;
      state.addNewborn(row);
      // An empty list that is pushed to takes room for many more.
      if (offspring) offspring.push(species.individual(row));
      else offspring = [species.individual(row)];
    }
    return offspring ?? [];
  }
}
