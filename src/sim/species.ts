import type { Output } from "../io/destination.js";
import type { Input } from "../io/source.js";
import type { Sex } from "../model/chromosome.js";
import { MAX_TICK } from "../model/schedule.js";
import { checkInteger, fail, listOf, type OneOrMany, parseId } from "./checks.js";
import type { Community } from "./community.js";
import { Breeder } from "./cycle/breeder.js";
import { calculateFitness, restoreScaling } from "./cycle/fitness.js";
import { killIndividuals } from "./cycle/non-wright-fisher.js";
import type { ExportOptions } from "./exchange/export.js";
import type { LoadOptions } from "./exchange/load-population.js";
import type { SeedOptions, SeedTargets } from "./exchange/seed-haplosomes.js";
import { countMutations, segregating } from "./genetics/census.js";
import { addNewMutation, type NewMutationOptions } from "./genetics/editing.js";
import type { MutationTypeRef } from "./genetics/genomic-element.js";
import type { Mutation, Substitution } from "./genetics/mutation.js";
import { found } from "./population/founding.js";
import type { Haplosome } from "./population/haplosome.js";
import type { Individual } from "./population/individual.js";
import { PEDIGREE_SIZE, Roster } from "./population/roster.js";
import { Subpopulation, type SubpopulationRef } from "./population/subpopulation.js";
import type { Recorder } from "./recording/recorder.js";
import { SpeciesScript } from "./setup/script.js";

export interface SpeciesOptions {
  /** By default, `sim`. */
  name?: string;
  /** The species is active in tick `tickPhase`, and then in every `tickModulo`th. Both are 1 by default. */
  tickModulo?: number;
  tickPhase?: number;
}

export class Species extends SpeciesScript {
  readonly name: string;
  /** @internal */
  readonly roster: Roster = new Roster(this);
  /** @internal */
  readonly breeder: Breeder = new Breeder(this);
  /** @internal An id is never given out twice, since it names a row of the genealogy. */
  readonly usedSubpopIds = new Set<number>();
  private readonly tickModulo: number;
  private readonly tickPhase: number;
  private cycleCount = 1;
  private isActive: boolean;
  private hasStaleFitness = false;

  /** @internal */
  constructor(community: Community, { name = "sim", tickModulo = 1, tickPhase = 1 }: SpeciesOptions) {
    super(community);
    this.name = name;
    this.tickModulo = checkInteger("tickModulo", tickModulo, 1, MAX_TICK);
    this.tickPhase = checkInteger("tickPhase", tickPhase, 1, MAX_TICK);
    this.isActive = tickPhase === 1;
  }

  /** @internal */
  get self(): Species {
    return this;
  }

  /** Counts the ticks in which the species is active, from 1. */
  get cycle(): number {
    return this.cycleCount;
  }

  set cycle(value: number) {
    this.cycleCount = checkInteger("cycle", value, 1, MAX_TICK);
  }

  /** Whether it takes part in this tick. */
  get active(): boolean {
    return this.isActive;
  }

  /** @internal */
  wake(): void {
    const since = this.community.tick - this.tickPhase;
    this.isActive = since >= 0 && since % this.tickModulo === 0;
  }

  skipTick(): void {
    if (!this.community.isRunning || this.community.stage !== "first")
      fail("skipTick is only for first events");
    this.isActive = false;
  }

  /** By ascending id. */
  get subpopulations(): Subpopulation[] {
    return [...this.roster.subpopulations];
  }

  /** By id, such as 1 or `p1`, or by name. */
  subpop(ref: SubpopulationRef): Subpopulation {
    if (ref instanceof Subpopulation) {
      ref.checkAlive();
      return ref.species === this ? ref : fail(`p${ref.id} belongs to another species`);
    }
    for (const subpop of this.roster.subpopulations)
      if (typeof ref === "number" ? subpop.id === ref : subpop.name === ref || `p${subpop.id}` === ref)
        return subpop;
    return fail(`there is no subpopulation p${parseId("p", ref)}`);
  }

  /** `sexRatio` is the share of males, 0.5 by default. */
  addSubpop(id: number | string, size: number, sexRatio?: number): Subpopulation {
    this.prepareChange("addSubpop");
    return found(this, id, size, sexRatio);
  }

  /** Its members are clones from the source, drawn by fitness, and start with a fitness of 1. */
  addSubpopSplit(
    id: number | string,
    size: number,
    sourceSubpop: SubpopulationRef,
    sexRatio?: number,
  ): Subpopulation {
    this.community.requireModel("WF", "addSubpopSplit");
    this.prepareChange("addSubpopSplit");
    this.catchUpFitness();
    return found(this, id, size, sexRatio, this.subpop(sourceSubpop));
  }

  killIndividuals(individuals: OneOrMany<Individual>): void {
    this.community.requireModel("nonWF", "killIndividuals");
    this.community.requireEvent("killIndividuals");
    killIndividuals(this, [
      ...new Set(listOf(individuals).map((one) => this.roster.slotOf(one, "a victim"))),
    ]);
  }

  /** Those of them that are alive. */
  individualsWithPedigreeIDs(pedigreeIDs: OneOrMany<number>): Individual[] {
    this.requirePedigrees();
    const { roster } = this;
    const slots = new Map(
      Array.from(roster.living(), (slot) => [roster.pedigree[PEDIGREE_SIZE * slot], slot]),
    );
    return listOf(pedigreeIDs)
      .flatMap((id) => slots.get(id) ?? [])
      .map((slot) => roster.view(slot));
  }

  /** Those that a living individual carries, by chromosome and position. */
  get mutations(): Mutation[] {
    return segregating(this);
  }

  mutationsOfType(mutationType: MutationTypeRef): Mutation[] {
    return segregating(this, this.mutationType(mutationType));
  }

  countOfMutationsOfType(mutationType: MutationTypeRef): number {
    return this.mutationsOfType(mutationType).length;
  }

  get substitutions(): Substitution[] {
    return this.sealedChromosomes.flatMap(({ registry }) => registry.substitutions);
  }

  /** Without `subpops`, in the whole species; without `mutations`, of all of them. */
  mutationCounts(subpops?: OneOrMany<SubpopulationRef> | null, mutations?: OneOrMany<Mutation>): number[] {
    return countMutations(this, subpops, mutations, (count) => count);
  }

  mutationFrequencies(
    subpops?: OneOrMany<SubpopulationRef> | null,
    mutations?: OneOrMany<Mutation>,
  ): number[] {
    return countMutations(this, subpops, mutations, (count, haplosomes) => count / haplosomes);
  }

  /** One new mutation in all of the haplosomes. */
  addNewMutation(
    haplosomes: OneOrMany<Haplosome>,
    mutationType: MutationTypeRef,
    selectionCoeff: number,
    position: number,
    options: NewMutationOptions = {},
  ): Mutation {
    return addNewMutation(
      listOf(haplosomes),
      this.mutationType(mutationType),
      selectionCoeff,
      position,
      options,
    );
  }

  recalculateFitness(): void {
    this.community.requireEvent("recalculateFitness");
    this.noteFitnessChange();
    if (this.hasStaleFitness) this.catchUpFitness();
    else this.calculateFitnessNow();
  }

  /** @internal What is changed between runs counts as changed in a late event, before WF fitness is worked out. */
  catchUpFitness(): void {
    if (!this.hasStaleFitness) return;
    restoreScaling(this);
    this.calculateFitnessNow();
  }

  private calculateFitnessNow(): void {
    const { community } = this;
    const { stage } = community;
    [community.stage, this.hasStaleFitness] = ["fitness", false];
    try {
      calculateFitness(this);
    } finally {
      [community.stage, this.hasStaleFitness] = [stage, false];
    }
  }

  /** @internal */
  noteEdit(): void {
    this.roster.revision++;
    this.noteFitnessChange();
  }

  /** @internal */
  noteFitnessChange(): void {
    this.hasStaleFitness ||= !this.community.isRunning && this.community.modelType === "WF";
  }

  /** @internal */
  checkEditable(individual: Individual): void {
    if (individual.index >= 0)
      this.community.requireEvent("changing the haplosomes of any but a new offspring");
    this.recorder?.checkChildless(individual.slot);
  }

  /** @internal */
  prepareChange(method: string): void {
    this.community.requireEvent(method);
    this.seal();
  }

  /** @internal */
  sexOf(slot: number): Sex {
    if (!this.sexEnabled) return "H";
    return this.roster.isMale[slot] ? "M" : "F";
  }

  /** Wipes the population and puts the file's in its place. Returns the file's tick, which becomes the present. */
  readFromPopulationFile(input: Input, options: LoadOptions = {}): Promise<number> {
    return this.exchange("readFromPopulationFile", (module) => module.loadPopulation(this, input, options));
  }

  /** Adds the file's mutations to the targets' haplosomes, in order, and returns them. */
  readFromVCF(
    targets: SeedTargets,
    input: Input,
    mutationType?: MutationTypeRef | null,
    options: SeedOptions = {},
  ): Promise<Mutation[]> {
    return this.exchange("readFromVCF", (module) =>
      module.seedHaplosomes(this, "vcf", targets, input, mutationType, options),
    );
  }

  readFromMS(
    targets: SeedTargets,
    input: Input,
    mutationType: MutationTypeRef,
    options: SeedOptions = {},
  ): Promise<Mutation[]> {
    return this.exchange("readFromMS", (module) =>
      module.seedHaplosomes(this, "ms", targets, input, mutationType, options),
    );
  }

  /** Saves the population, or some individuals, in the format of the path's extension or of the option `to`. */
  output(output: Output, options: ExportOptions = {}): Promise<void> {
    return this.exchange("output", (module) => module.exportPopulation(this, output, options));
  }

  /** The readers and writers are imported when first needed. Exchanges take turns, in the order asked for. */
  private exchange<T>(
    method: string,
    work: (module: typeof import("./exchange/index.js")) => Promise<T>,
  ): Promise<T> {
    const { pending } = this.community;
    const [earlier, isFirst] = [Promise.allSettled(pending), pending.size === 0];
    const start = async () => {
      this.prepareChange(method);
      const { revision } = this.roster;
      await earlier;
      const module = await import("./exchange/index.js");
      if (isFirst && this.roster.revision !== revision)
        fail(`the population was changed before ${method} could begin`, `Await ${method} first.`);
      return work(module);
    };
    return this.community.track(start());
  }

  private get recording(): Recorder {
    this.prepareChange("work on the tree sequence");
    return this.recorder ?? fail("no tree sequence is being recorded", "Call initializeTreeSeq.");
  }

  /** Keeps individuals in the tree sequence after they die; without `permanent`, while they are ancestors. */
  treeSeqRememberIndividuals(individuals: OneOrMany<Individual>, permanent = true): void {
    this.recording.remember(listOf(individuals), permanent);
  }

  treeSeqSimplify(): void {
    this.recording.simplify();
  }
}
