import { breathe } from "../io/chunks.js";
import type { ModelType } from "../model/header.js";
import type { Progress } from "../model/job.js";
import { type Change, ChangeReport } from "../model/report.js";
import { checkSchedule, MAX_TICK } from "../model/schedule.js";
import { checkChoice, checkInteger, checkOptions, fail, parseId, show } from "./checks.js";
import { type BlockArguments, BlockList, type ScriptBlock } from "./cycle/blocks.js";
import { ageSpecies, type CycleStage, runTick } from "./cycle/tick.js";
import { LogFile, type LogFileOptions } from "./log/log-file.js";
import type { Subpopulation } from "./population/subpopulation.js";
import { Random } from "./random.js";
import { type InteractionOptions, InteractionType } from "./space/interaction-type.js";
import type { Spatiality } from "./space/region.js";
import type { InteractionCallback } from "./space/snapshot.js";
import { Species, type SpeciesOptions } from "./species.js";

export interface CommunityOptions {
  /** By default, a fresh one; `random.seed` tells which. */
  seed?: number;
  /** Called when each kind of warning, or of change to loaded or saved data, first happens. */
  onChange?: (change: Change) => void;
}

export interface RunOptions {
  /** How many ticks to run. By default, through the last tick that a block names. */
  ticks?: number;
  /** Stops between two ticks, after which the run can be taken up again. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

const BREATH_MILLISECONDS = 50;

/** The clock, the blocks and the random numbers that the species of one simulation share. */
export class Community {
  readonly random: Random;
  /** @internal */
  readonly report: ChangeReport;
  /** @internal */
  readonly blocks = new BlockList();
  /** @internal Loads and outputs under way. */
  readonly pending = new Set<Promise<unknown>>();
  /** @internal Between runs it is `end`, or `first` before tick 1. */
  stage: CycleStage = "first";
  /** @internal */
  isRunning = false;
  /** @internal That of the present run. */
  signal: AbortSignal | undefined;
  /** @internal */
  nextMutationId = 0n;
  /** @internal */
  nextPedigreeId = 0;
  private type: ModelType | undefined;
  private now = 1;
  private isFinished = false;
  private isBroken = false;
  private readonly speciesList: Species[] = [];
  private readonly interactionTypes = new Map<number, InteractionType>();
  private readonly logs: LogFile[] = [];

  constructor(options: CommunityOptions = {}) {
    checkOptions("a simulation", options, ["seed", "onChange"]);
    this.random = new Random(options.seed);
    this.report = new ChangeReport(false, options.onChange);
  }

  get modelType(): ModelType {
    return this.type ?? "WF";
  }

  /** Between runs, the last tick that was run or loaded. */
  get tick(): number {
    return this.now;
  }

  set tick(value: number) {
    this.requireEvent("setting the tick");
    this.now = checkInteger("tick", value, 1, MAX_TICK);
  }

  get cycleStage(): CycleStage {
    return this.stage;
  }

  get allSpecies(): readonly Species[] {
    return this.speciesList;
  }

  get allSubpopulations(): Subpopulation[] {
    return this.speciesList.flatMap((species) => species.subpopulations);
  }

  get allScriptBlocks(): ScriptBlock[] {
    return [...this.blocks.all];
  }

  /** The warnings so far, and whatever loading and saving dropped, assumed or altered. */
  get changes(): Change[] {
    return this.report.changes;
  }

  species(name: string): Species {
    return this.speciesList.find((one) => one.name === name) ?? fail(`there is no species ${show(name)}`);
  }

  initializeSLiMModelType(modelType: ModelType): void {
    if (this.type || this.speciesList.some((species) => species.hasBegun))
      fail("initializeSLiMModelType can be called only once, before any other initialization");
    this.type = checkChoice("modelType", modelType, ["WF", "nonWF"]);
  }

  initializeSpecies(options: SpeciesOptions = {}): Species {
    checkOptions("initializeSpecies", options, ["name", "tickModulo", "tickPhase"]);
    if (this.isRunning || this.stage !== "first") fail("a species cannot be added once the model has run");
    const species = new Species(this, options);
    checkSchedule({ species: species.name });
    if (this.speciesList.some(({ name }) => name === species.name))
      fail(`there is already a species ${species.name}`, "Give each a name of its own.");
    this.speciesList.push(species);
    return species;
  }

  initializeInteractionType(id: number | string, spatiality: Spatiality | "", options?: InteractionOptions) {
    const number = parseId("i", id);
    if (this.interactionTypes.has(number)) fail(`i${number} is already defined`);
    const type = new InteractionType(this, number, spatiality, options);
    this.interactionTypes.set(number, type);
    return type;
  }

  createLogFile(filePath: string, options?: LogFileOptions): LogFile {
    const log = new LogFile(this, filePath, options);
    this.logs.push(log);
    return log;
  }

  get logFiles(): LogFile[] {
    return [...this.logs];
  }

  first(...args: BlockArguments<"first">): ScriptBlock {
    return this.blocks.add("first", args);
  }

  early(...args: BlockArguments<"early">): ScriptBlock {
    return this.blocks.add("early", args);
  }

  late(...args: BlockArguments<"late">): ScriptBlock {
    return this.blocks.add("late", args);
  }

  /** Needs the option `interactionType`; `subpop` is that of the exerters. */
  interaction(...args: BlockArguments<"interaction">): ScriptBlock {
    return this.blocks.add("interaction", args);
  }

  /** @internal */
  interactionCallbacks(typeId: number, exerters: Subpopulation): InteractionCallback[] {
    const due = this.blocks.due("interaction", this.now);
    return due.filter((block) => block.appliesTo(exerters.id, typeId)).map(({ handler }) => handler);
  }

  /** Ends the run when this tick is over. */
  simulationFinished(): void {
    this.isFinished = true;
  }

  async run(options: RunOptions = {}): Promise<void> {
    checkOptions("run", options, ["ticks", "signal", "onProgress"]);
    if (options.ticks !== undefined) checkInteger("ticks", options.ticks, 0, MAX_TICK);
    if (this.pending.size > 0) await Promise.all(this.pending);
    if (this.isRunning) fail("the simulation is already running");
    if (this.isBroken) fail("the simulation stopped in the middle of a tick, and cannot go on");
    if (options.ticks === undefined && this.blocks.lastTick === undefined)
      fail("the run has no end", "Give a block a last tick, or pass { ticks } to run.");
    for (const species of this.speciesList) species.seal();
    [this.isRunning, this.isFinished, this.signal] = [true, false, options.signal];
    try {
      await this.runTicks(options);
    } finally {
      [this.isRunning, this.signal] = [false, undefined];
      for (const log of this.logs) log.endRun();
    }
  }

  private async runTicks({ ticks, signal, onProgress }: RunOptions): Promise<void> {
    let lastBreath = performance.now();
    for (let done = 0; ; done++) {
      this.blocks.openEnd = ticks === undefined ? (this.blocks.lastTick ?? 0) : MAX_TICK;
      const left = Math.min(
        this.blocks.openEnd - this.now + Number(this.stage !== "end"),
        (ticks ?? Infinity) - done,
      );
      onProgress?.({ stage: "simulating", unit: "ticks", done, total: done + Math.max(0, left) });
      if (left <= 0 || this.isFinished) return;
      signal?.throwIfAborted();
      this.isBroken = true;
      this.beginTick();
      for (const awaited of runTick(this)) await awaited;
      for (const log of this.logs) log.endTick();
      this.isBroken = false;
      if (performance.now() - lastBreath < BREATH_MILLISECONDS) continue;
      await breathe(signal);
      lastBreath = performance.now();
    }
  }

  private beginTick(): void {
    for (const species of this.speciesList) species.catchUpFitness();
    if (this.stage === "end") {
      this.speciesList.forEach(ageSpecies);
      this.now++;
    }
    for (const species of this.speciesList) species.wake();
    for (const block of this.blocks.all) block.active = true;
  }

  /** @internal */
  requireModel(modelType: ModelType, what: string): void {
    if (this.modelType !== modelType) fail(`${what} is only for ${modelType} models`);
  }

  /** @internal Whether an event is running, or nothing is. */
  get isInEvent(): boolean {
    const { stage } = this;
    return stage === "first" || stage === "early" || stage === "late" || (stage === "end" && !this.isRunning);
  }

  /** @internal */
  requireEvent(what: string): void {
    if (!this.isInEvent)
      fail(`${what} is not allowed in a callback`, "Do it in a first, early or late event.");
  }

  /** @internal Makes the tick wait for `work`. */
  track<T>(work: Promise<T>): Promise<T> {
    const tracked = work.finally(() => this.pending.delete(tracked));
    this.pending.add(tracked);
    return tracked;
  }
}

/** A community of one species, which is returned. */
export function createSimulation(options: CommunityOptions = {}): Species {
  return new Community(options).initializeSpecies();
}
