import { checkSchedule, lastTickOf, type Schedule, tickRange } from "../../model/schedule.js";
import { checkChoice, checkOptions, fail, parseId, show } from "../checks.js";
import type { BlockKind, Handlers } from "./callbacks.js";

/** An object with an id, the id itself, or a name such as `p1`. It need not exist yet. */
type Ref = { id: number } | number | string;

/** A schedule, and whom a callback is for. */
export interface BlockOptions extends Schedule {
  subpop?: Ref;
  mutationType?: Ref;
  interactionType?: Ref;
  sex?: "F" | "M";
}

/** One tick, a first and a last tick, or the full form. */
export type When = number | readonly [start: number, end: number | ".."] | BlockOptions;

export type BlockArguments<K extends BlockKind> = [handler: Handlers[K]] | [when: When, handler: Handlers[K]];

const FILTERS: Record<BlockKind, (keyof BlockOptions)[]> = {
  first: [],
  early: [],
  late: [],
  mutationEffect: ["mutationType", "subpop"],
  fitnessEffect: ["subpop"],
  mateChoice: ["subpop"],
  modifyChild: ["subpop"],
  recombination: ["subpop"],
  mutation: ["mutationType", "subpop"],
  reproduction: ["subpop", "sex"],
  survival: ["subpop"],
  interaction: ["interactionType", "subpop"],
};

const ANY = -1;

const idOf = (prefix: string, ref: Ref | undefined): number =>
  ref === undefined ? ANY : parseId(prefix, typeof ref === "object" ? ref?.id : ref);

function optionsOf(when: When): BlockOptions {
  if (typeof when === "number") return { start: when };
  if (!Array.isArray(when)) return when as BlockOptions;
  return when.length === 2 ? { start: when[0], end: when[1] } : fail("a range of ticks is [start, end]");
}

/** An event or a callback. */
export class ScriptBlock<K extends BlockKind = BlockKind> {
  /** Set it to false to skip the block for the rest of this tick. */
  active = true;
  /** @internal The ids that it is limited to. `type` is a mutation or interaction type. */
  readonly subpop: number;
  /** @internal */
  readonly type: number;
  /** @internal */
  readonly sex: string | undefined;
  private timing: Schedule;

  /** @internal */
  constructor(
    private readonly list: BlockList,
    readonly kind: K,
    options: BlockOptions,
    /** @internal */
    readonly handler: Handlers[K],
  ) {
    const { species, id, start, end, sex } = options;
    this.timing = { species, id, start, end };
    checkSchedule(this.timing);
    this.subpop = idOf("p", options.subpop);
    this.type = kind === "interaction" ? idOf("i", options.interactionType) : idOf("m", options.mutationType);
    this.sex = sex && checkChoice("sex", sex, ["F", "M"]);
  }

  get schedule(): Readonly<Schedule> {
    return this.timing;
  }

  reschedule(start: number, end?: number | ".."): void {
    checkSchedule({ start, end });
    this.timing = { ...this.timing, start, end };
  }

  deregister(): void {
    this.active = false;
    this.list.all = this.list.all.filter((block) => block !== this);
  }

  /** @internal */
  appliesTo(subpop: number, type = this.type): boolean {
    return (
      this.active &&
      (this.subpop === ANY || this.subpop === subpop) &&
      (this.type === ANY || this.type === type)
    );
  }
}

/** @internal */
export class BlockList {
  /** In order of registration, which is the order in which they run. */
  all: ScriptBlock[] = [];
  /** What `..` stands for. */
  openEnd: number | undefined;

  add<K extends BlockKind>(kind: K, args: BlockArguments<K>, species?: string): ScriptBlock<K> {
    const [when, handler] = (args.length === 1 ? [{}, args[0]] : args) as [When, Handlers[K]];
    if (typeof handler !== "function") fail(`${kind} takes a function last, not ${show(handler)}`);
    const options = optionsOf(when);
    checkOptions(kind, options, ["species", "id", "start", "end", ...FILTERS[kind]]);
    if (species !== undefined && (options.species ?? species) !== species)
      fail(`a block of species ${species} cannot be for ${show(options.species)}`);
    const needed = kind === "mutationEffect" ? "mutationType" : kind === "interaction" && "interactionType";
    if (needed && options[needed] === undefined) fail(`${kind} needs the option ${needed}`);
    if (options.id !== undefined && this.all.some(({ schedule }) => schedule.id === options.id))
      fail(`there is already a block ${options.id}`);
    const block = new ScriptBlock(this, kind, { ...options, species: species ?? options.species }, handler);
    this.all.push(block);
    return block;
  }

  get lastTick(): number | undefined {
    return lastTickOf(this.all.map(({ schedule }) => schedule));
  }

  /** The blocks of one kind whose range has this tick. */
  due<K extends BlockKind>(kind: K, tick: number, species?: string): ScriptBlock<K>[] {
    return this.all.filter((block): block is ScriptBlock<K> => {
      if (block.kind !== kind || (species !== undefined && block.schedule.species !== species)) return false;
      const [first, last] = tickRange(block.schedule, this.openEnd);
      return tick >= first && tick <= last;
    });
  }
}
